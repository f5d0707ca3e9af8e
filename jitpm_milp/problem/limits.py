"""Stated limits on the size of a problem."""

MAX_JOBS = 100_000
"""The most jobs in an instance. This limit and the others bound the memory that a file can take."""

MAX_PERIODS = 200_000
"""The most periods that a solver lists, and the most pauses of one job."""

MAX_ID_LENGTH = 1_000
"""The most characters in an id, a name, a family or a detail."""

MAX_DIGITS = 40
"""A number has at most this many digits before its decimal point, and as many after it."""

MAX_TICKS = 2**53
"""No time or cost in ticks reaches this, so that both int64 and float64 hold each exactly."""

LARGEST_SUM = 2**58
"""No sum of scaled costs or duals in a kernel passes this, which leaves room within 64 bits."""

MAX_SPANS = 20_000
"""The most spans in each of `shifts`, `closed` and `maintenance`."""

MAX_REPEATS = 200_000
"""The most occurrences of repeating spans before the whole calendar repeats."""

MAX_FAMILIES = 1_000
"""The most families that the set-up times may name."""

MAX_MACHINES = 100
"""The most machines in an instance."""

MAX_JOBS_TIMES_MACHINES = 1_000_000
"""The most pairs of a job and a machine, since each machine has a table of all jobs."""
