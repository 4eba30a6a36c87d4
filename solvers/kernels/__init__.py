"""What rounding and search share: the problem as arrays, a plan under change, and the effect of one change."""
