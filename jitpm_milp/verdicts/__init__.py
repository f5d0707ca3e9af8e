"""Judging someone else's front."""
