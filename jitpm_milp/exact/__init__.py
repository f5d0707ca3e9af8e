"""Proven fronts: one epsilon-constraint sweep over two formulations."""
