"""From bytes to a sheet of text cells: archives, encodings, separators, workbooks and headers."""
