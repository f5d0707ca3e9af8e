"""The default search: simulated annealing under makespan caps, around an archive of the front.

Read it from the top: `loop` shares the budget among the `steps`, which work on the `state`.
A step of `annealer` runs the kernel in `cooling`, which tries `moves` on the `bins`.
`parameters` says which of the methods take part.
"""
