"""Live visits."""
