"""Schedules, which check themselves, and the results that hold them."""
