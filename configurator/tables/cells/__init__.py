"""From a column of text to its values. A format is decided for the whole column, never cell by cell."""
