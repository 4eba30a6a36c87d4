"""Pages that make, read, compare and publish plans."""
