"""Instances, schedules and results, in exact arithmetic. Imports no solver."""
