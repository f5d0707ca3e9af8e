"""Metaheuristics, metrics and experiment design on plain arrays."""
