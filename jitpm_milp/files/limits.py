"""Stated limits on the files that are read."""

MEGABYTE = 2**20

MAX_FILE_BYTES = 64 * MEGABYTE
"""A file is held in memory whole, and its cells take several times its size."""
MAX_RESULT_BYTES = 1024 * MEGABYTE
"""A result holds a schedule for each point, so it may be far larger than its instance."""

MAX_NESTING = 32
"""Far more levels than any format has, and far fewer than Python's limit on recursion."""
MAX_JSON_VALUES = 4_000_000
"""In an instance file."""

MAX_LINES = 2**21
"""Twice `MAX_ROWS`, since some programs leave an empty line after each."""
MAX_ROWS = 1_048_576
"""Those of a spreadsheet."""
MAX_JOB_ROWS = 150_000
"""Rows that are not empty in a job table: the most jobs, and room for notes."""
MAX_CELLS = 12_000_000
"""Rows times columns, with the empty cells, which take memory too."""

MAX_UNPACKED_BYTES = 256 * MEGABYTE
MAX_WORKBOOK_MEMORY = 1024 * MEGABYTE
MAX_WORKBOOK_SECONDS = 60
"""A workbook is compressed, so its size says little of what reading it takes."""
