Model status
Optimal

# Primal solution values
Feasible
Objective 0
Objective_bound 0
MIP_rel_gap 0
# Columns 4
y1_s1 0
y2_s1 0
y3_s1 1
makespan 31
# Rows 4
once_A 1
once_B 1
one_pattern_s1 1
last_end_s1 0

# Dual solution values
None

# Basis
HiGHS_basis_file v2
None
