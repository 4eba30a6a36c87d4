"""How work reaches the workers, and survives their faults."""
