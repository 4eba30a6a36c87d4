"""What only the API needs to remember."""
