"""How large a file may be. Each limit is several times what a million order lines need."""

MEGABYTE = 1_000_000

MOST_UPLOAD_BYTES = 1_000 * MEGABYTE
MOST_UNPACKED_BYTES = 2_000 * MEGABYTE
MOST_ROWS = 5_000_000
MOST_WORKBOOK_CELLS = 20_000_000  # of an xls or ods, which is in memory whole
MOST_LINE_BYTES = 10 * MEGABYTE  # a product's description may hold an inline picture
MOST_IDENTIFIER_CHARACTERS = 255
LARGEST_NUMBER = 1e15

TOO_MANY_ROWS = f"The table has more than {MOST_ROWS:,} rows. Split it."
