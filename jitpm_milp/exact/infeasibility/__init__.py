"""Why an instance has no schedule, and the least that would mend it.

`notices` is the way in, and `explanation` leads the work. `overload` finds intervals with more work
than working time, `conflict` finds a small infeasible subset where there is no such interval, and
`remedies` finds the least change that restores a schedule. The last two ask `feasibility`, and
`wording` writes the sentences. Single jobs that fit nowhere are found in `problem.misfits`.
"""
