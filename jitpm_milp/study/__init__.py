"""Experiments: tuning the algorithms, and comparing them against reference fronts."""
