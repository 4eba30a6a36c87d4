"""Importing and learning."""
