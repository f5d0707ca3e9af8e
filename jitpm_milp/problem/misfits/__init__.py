"""Jobs that fit nowhere, whatever the others do. Both `solve` and `search` name them at once.

`finding` finds them without a solver, with the bounds of `least_setups`. `wording` writes the
notices from the `phrases` that the other reasons for infeasibility use too.
"""
