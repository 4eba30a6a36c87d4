"""Pages that show live visits."""
