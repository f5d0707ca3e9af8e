"""Bounds and proofs for long periods of one machine, on a time-indexed network.

A schedule is a path through the `graph`, which `building` makes from the rules. `labels` finds the
cheapest path that may repeat or miss jobs, and `relaxation` raises that bound and removes arcs.
`closing` lists the true schedules that are left. `formulation` is the way in.
"""
