"""The exit statuses of all commands, beside 0 for a result."""

NO_SCHEDULE, BAD_INPUT, INTERRUPTED = 1, 2, 130
