"""Proven fronts: one epsilon-constraint sweep over two formulations. Start at `solve`."""
