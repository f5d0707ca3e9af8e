"""The exit statuses of all commands, beside 0 for a result."""

NO_SCHEDULE = 1
"""No schedule was found or is possible, or `check` or `verify` found a fault."""

BAD_INPUT = 2
"""The status that usage errors have by custom."""

INTERRUPTED = 130
"""The status that shells give a command that Ctrl-C ended."""
