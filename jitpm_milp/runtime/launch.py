"""When the command line was launched. A time limit counts from then."""

launched: float | None = None
"""By `time.monotonic`. It is None where jitpm is used as a library."""
