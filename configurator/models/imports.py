"""Uploaded files, order history, and learning from it."""
