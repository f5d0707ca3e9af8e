"""Closing a gap: enumerate the columns of small reduced cost, and combine them exactly."""
