"""Re-planning and simulating live visits."""
