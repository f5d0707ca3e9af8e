"""Stated limits on the size of a problem."""

MAX_JOBS = 100_000
MAX_PERIODS = 200_000
MAX_ID_LENGTH = 1_000

MAX_DIGITS = 40
"""A number has at most this many digits before its decimal point, and as many after it."""

MAX_TICKS = 2**53
"""No time or cost in ticks reaches this, so that both int64 and float64 hold each exactly."""
