"""From asking for a plan to publishing it."""
