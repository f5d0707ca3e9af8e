"""Local search on one sequence of jobs, for shops with set-ups.

`items` turns part of a schedule into a sequence, in which the ends of periods are items like the
jobs. `evaluation` gives the value of a move, and `annealing` and `descent` choose the moves.
That suits many jobs in a period. For few, `next_fit` anneals the jobs alone.
"""
