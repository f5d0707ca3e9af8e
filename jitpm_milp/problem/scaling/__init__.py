"""The instance as solvers take it: in whole ticks, up to a horizon, and rounded if need be."""
