"""The default search on several machines: simulated annealing on one sequence for each machine.

`arrays` lets kernels see each machine as a shop with rules. `sequences` times a machine's jobs,
`moves` changes them, and `annealing` is the kernel. `state` and `steps` take the places of those in
`metaheur.anneal`, whose loop, caps and archive serve a plant too.
"""
