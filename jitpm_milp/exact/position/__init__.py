"""The position-based model of Shahriari et al. (2016), equations (1) to (10), in Pyomo.

`model` builds it from `variables` and `constraints`. To solve it, `matrix` turns it into a sparse
program, `scaled` restates that in ticks, and `formulation` answers the sweep's epsilon-constraint
problems through `minimisation`.
"""
