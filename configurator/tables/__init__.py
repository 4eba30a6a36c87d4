"""Users' files to clean rows and back. No database."""
