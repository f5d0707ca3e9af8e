Model status
Optimal

# Primal solution values
Feasible
Objective 5
Objective_bound 5
MIP_rel_gap 0
# Columns 34
tardiness_A 0
tardiness_B 0
tardiness_C 0
earliness_A 0
earliness_B 0
earliness_C 5
completion_A 9
makespan 12
completion_B 3
completion_C 11
x_A_p1_s1 0
x_A_p2_s1 0
x_B_p1_s1 1
x_B_p2_s1 0
x_C_p1_s1 0
x_C_p2_s1 0
x_A_p1_s2 1
x_A_p2_s2 0
x_B_p1_s2 0
x_B_p2_s2 0
x_C_p1_s2 0
x_C_p2_s2 1
u_A_p1_s1 0
u_A_p1_s2 0
u_A_p2_s1 0
u_A_p2_s2 0
u_B_p1_s1 0
u_B_p1_s2 0
u_B_p2_s1 0
u_B_p2_s2 0
u_C_p1_s1 0
u_C_p1_s2 0
u_C_p2_s1 0
u_C_p2_s2 2
# Rows 48
eq2_last_job_A -3
eq2_last_job_B -9
eq2_last_job_C -1
eq2_last_period_s1 -9
eq2_last_period_s2 -1
eq3_each_job_once_A 1
eq3_each_job_once_B 1
eq3_each_job_once_C 1
eq4_one_job_a_position_p1_s1 1
eq4_one_job_a_position_p1_s2 1
eq4_one_job_a_position_p2_s1 -1
eq4_one_job_a_position_p2_s2 0
eq5_period_load_s1 3
eq5_period_load_s2 4
eq6_job_limit_s1 1
eq6_job_limit_s2 2
eq7_completion_A 0
eq7_completion_B 0
eq7_completion_C 0
eq7_u_most_A_p1_s1 0
eq7_u_most_A_p1_s2 0
eq7_u_most_A_p2_s1 0
eq7_u_most_A_p2_s2 0
eq7_u_most_B_p1_s1 0
eq7_u_most_B_p1_s2 0
eq7_u_most_B_p2_s1 0
eq7_u_most_B_p2_s2 0
eq7_u_most_C_p1_s1 0
eq7_u_most_C_p1_s2 0
eq7_u_most_C_p2_s1 0
eq7_u_most_C_p2_s2 -1
eq7_u_least_A_p2_s1 0
eq7_u_least_A_p2_s2 0
eq7_u_least_B_p2_s1 0
eq7_u_least_B_p2_s2 0
eq7_u_least_C_p2_s1 0
eq7_u_least_C_p2_s2 0
eq7_chain_most_p1_s1 1
eq7_chain_most_p1_s2 0
eq7_chain_least_p1_s1 0
eq7_chain_least_p1_s2 0
eq8_tardiness_A 0
eq8_tardiness_B 0
eq8_tardiness_C 0
eq9_earliness_A -9
eq9_earliness_B -3
eq9_earliness_C -16
max_makespan 12

# Dual solution values
None

# Basis
HiGHS_basis_file v2
None
