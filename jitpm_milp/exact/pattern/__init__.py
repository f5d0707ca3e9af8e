"""Branch and price on the Dantzig-Wolfe reformulation, in which a column is one slot's jobs.

`master` states the problem and bounds it, `pricing` finds columns, `closing` combines columns into
schedules, and `branching` runs the search tree over them. `formulation` is the way in.
"""
