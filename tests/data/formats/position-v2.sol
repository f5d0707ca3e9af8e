Model status
Optimal

# Primal solution values
Feasible
Objective 0
Objective_bound 0
MIP_rel_gap 0
# Columns 44
tardiness_A 0
tardiness_B 0
earliness_A 0
earliness_B 0
completion_A 7
makespan 31
completion_B 31
x_A_p1_s1 1
x_A_p2_s1 0
x_B_p1_s1 0
x_B_p2_s1 1
u_A_p1_s1 4
u_A_p2_s1 0
in_stretch_A_side2_k2 0
in_stretch_A_side2_k3 0
in_stretch_A_side2_k4 0
u_B_p1_s1 0
u_B_p2_s1 9
in_stretch_B_side2_k2 1
in_stretch_B_side2_k3 0
in_stretch_B_side2_k4 0
idle_A_p1_s1 4
idle_B_p1_s1 0
idle_A_p2_s1 0
idle_B_p2_s1 0
changeover_f1_f2_p2_s1 1
changeover_f1_f1_p2_s1 0
changeover_f2_f1_p2_s1 0
changeover_f2_f2_p2_s1 0
waits_A 1
held_B 0
waits_B 0
steps_A 2
in_stretch_A_side1_k2 0
in_stretch_A_side1_k3 0
in_stretch_A_side1_k4 0
steps_B 12
in_stretch_B_side1_k2 1
in_stretch_B_side1_k3 0
in_stretch_B_side1_k4 0
in_stretch_A_side1_k1 1
in_stretch_A_side2_k1 1
in_stretch_B_side1_k1 0
in_stretch_B_side2_k1 0
# Rows 55
eq2_last_job_A -24
eq2_last_job_B 0
eq2_last_period_s1 -22
eq3_each_job_once_A 1
eq3_each_job_once_B 1
eq4_one_job_a_position_p1_s1 1
eq4_one_job_a_position_p2_s1 0
eq5_period_load_s1 9
eq6_job_limit_s1 2
eq7_completion_A 0
eq7_completion_B 0
eq7_chain_most_p1_s1 0
eq7_chain_most_p2_s1 0
eq7_chain_least_p1_s1 0
eq7_chain_least_p2_s1 0
eq8_tardiness_A 0
eq8_tardiness_B 0
eq8_overrun_A 0
eq8_overrun_B 0
eq9_earliness_A -7
eq9_earliness_B -31
rule_release_A_p2_s1 0
rule_release_B_p1_s1 0
rule_release_B_p2_s1 -4
rule_deadline_A_p1_s1 0
rule_deadline_A_p2_s1 0
rule_deadline_B_p1_s1 0
rule_deadline_B_p2_s1 -11
rule_changeover_to_f1_p2_s1 0
rule_changeover_to_f2_p2_s1 0
rule_changeover_from_f1_p2_s1 0
rule_changeover_from_f2_p2_s1 0
rule_idle_in_place_A_p1_s1 0
rule_idle_in_place_A_p2_s1 0
rule_idle_in_place_B_p1_s1 0
rule_idle_in_place_B_p2_s1 -9
rule_idle_only_if_A -22
rule_idle_only_if_B 0
rule_held_B 4
rule_step_least_A -3
rule_step_least_B -7
rule_step_most_A 4
rule_step_most_B 7
rule_stretch_once_A_side1_s1 0
rule_stretch_once_A_side2_s1 0
rule_stretch_once_B_side1_s1 0
rule_stretch_once_B_side2_s1 0
rule_stretch_least_A_side1_s1 4
rule_stretch_least_A_side2_s1 6
rule_stretch_least_B_side1_s1 1
rule_stretch_least_B_side2_s1 6
rule_stretch_most_A_side1_s1 -3
rule_stretch_most_A_side2_s1 -1
rule_stretch_most_B_side1_s1 -6
rule_stretch_most_B_side2_s1 -1

# Dual solution values
None

# Basis
HiGHS_basis_file v2
None
