"""A retailer's own file, in whichever format, as the clean rows of one table."""
