"""Pages that bring files in and take them out."""
