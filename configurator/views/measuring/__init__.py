"""Results, fitted assumptions and experiments."""
