"""The shop rules: pauses, release dates, deadlines, set-ups and waiting.

Each module here holds the general form of functions that have a faster one for instances without
rules. `metaheur.lean.unless_rules` chooses between the two when a kernel is compiled.
"""
