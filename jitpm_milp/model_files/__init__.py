"""LP and MPS files for other solvers, and the way back from their solutions.

`writing` is the way in. `position_file` and `pattern_file` each give a `NamedModel`, `header`
says what the file stands for, `decoding` turns a solution into jobs and periods, and `verifying`
has two solvers read the file back.
"""
