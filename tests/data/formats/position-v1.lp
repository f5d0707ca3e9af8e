\ A model written by jitpm for the instance "".
\ format_version: 1
\ data: aa3ca912e315b563
\ formulation: position
\ objective: cost
\ periods: 2
\ custom: False
\
\ The optimum is the least cost, in the instance's units, of the schedules that end by 12 that lie
\   within 2 periods. Set your solver's relative gap to 0 to get it exactly.
\
\ x_JOB_pJ_sS is 1 if JOB has position J of period S, both from 1; u_JOB_pJ_sS is then the work
\   before it. A row's name starts with the number of its equation in Shahriari et al. (2016).
\
Minimize
 least_cost: + 3 tardiness_A + 2 tardiness_B + 1 tardiness_C + 1 earliness_A + 2 earliness_B
   + 1 earliness_C
Subject To
 eq2_last_job_A: + 1 completion_A - 1 makespan <= 0
 eq2_last_job_B: + 1 completion_B - 1 makespan <= 0
 eq2_last_job_C: + 1 completion_C - 1 makespan <= 0
 eq2_last_period_s1: + 2 x_A_p1_s1 + 2 x_A_p2_s1 + 3 x_B_p1_s1 + 3 x_B_p2_s1 + 2 x_C_p1_s1
   + 2 x_C_p2_s1 - 1 makespan <= 0
 eq2_last_period_s2: + 9 x_A_p1_s2 + 2 x_A_p2_s2 + 10 x_B_p1_s2 + 3 x_B_p2_s2 + 9 x_C_p1_s2
   + 2 x_C_p2_s2 - 1 makespan <= 0
 eq3_each_job_once_A: + 1 x_A_p1_s1 + 1 x_A_p1_s2 + 1 x_A_p2_s1 + 1 x_A_p2_s2 = 1
 eq3_each_job_once_B: + 1 x_B_p1_s1 + 1 x_B_p1_s2 + 1 x_B_p2_s1 + 1 x_B_p2_s2 = 1
 eq3_each_job_once_C: + 1 x_C_p1_s1 + 1 x_C_p1_s2 + 1 x_C_p2_s1 + 1 x_C_p2_s2 = 1
 eq4_one_job_a_position_p1_s1: + 1 x_A_p1_s1 + 1 x_B_p1_s1 + 1 x_C_p1_s1 <= 1
 eq4_one_job_a_position_p1_s2: + 1 x_A_p1_s2 + 1 x_B_p1_s2 + 1 x_C_p1_s2 <= 1
 eq4_one_job_a_position_p2_s1: - 1 x_A_p1_s1 + 1 x_A_p2_s1 - 1 x_B_p1_s1 + 1 x_B_p2_s1 - 1 x_C_p1_s1
   + 1 x_C_p2_s1 <= 0
 eq4_one_job_a_position_p2_s2: - 1 x_A_p1_s2 + 1 x_A_p2_s2 - 1 x_B_p1_s2 + 1 x_B_p2_s2 - 1 x_C_p1_s2
   + 1 x_C_p2_s2 <= 0
 eq5_period_load_s1: + 2 x_A_p1_s1 + 2 x_A_p2_s1 + 3 x_B_p1_s1 + 3 x_B_p2_s1 + 2 x_C_p1_s1
   + 2 x_C_p2_s1 <= 5
 eq5_period_load_s2: + 2 x_A_p1_s2 + 2 x_A_p2_s2 + 3 x_B_p1_s2 + 3 x_B_p2_s2 + 2 x_C_p1_s2
   + 2 x_C_p2_s2 <= 5
 eq6_job_limit_s1: + 1 x_A_p1_s1 + 1 x_A_p2_s1 + 1 x_B_p1_s1 + 1 x_B_p2_s1 + 1 x_C_p1_s1
   + 1 x_C_p2_s1 <= 2
 eq6_job_limit_s2: + 1 x_A_p1_s2 + 1 x_A_p2_s2 + 1 x_B_p1_s2 + 1 x_B_p2_s2 + 1 x_C_p1_s2
   + 1 x_C_p2_s2 <= 2
 eq7_completion_A: - 2 x_A_p1_s1 - 9 x_A_p1_s2 - 2 x_A_p2_s1 - 9 x_A_p2_s2 - 1 u_A_p1_s1
   - 1 u_A_p1_s2 - 1 u_A_p2_s1 - 1 u_A_p2_s2 + 1 completion_A = 0
 eq7_completion_B: - 3 x_B_p1_s1 - 10 x_B_p1_s2 - 3 x_B_p2_s1 - 10 x_B_p2_s2 - 1 u_B_p1_s1
   - 1 u_B_p1_s2 - 1 u_B_p2_s1 - 1 u_B_p2_s2 + 1 completion_B = 0
 eq7_completion_C: - 2 x_C_p1_s1 - 9 x_C_p1_s2 - 2 x_C_p2_s1 - 9 x_C_p2_s2 - 1 u_C_p1_s1
   - 1 u_C_p1_s2 - 1 u_C_p2_s1 - 1 u_C_p2_s2 + 1 completion_C = 0
 eq7_u_most_A_p1_s1: + 1 u_A_p1_s1 <= 0
 eq7_u_most_A_p1_s2: + 1 u_A_p1_s2 <= 0
 eq7_u_most_A_p2_s1: - 3 x_A_p2_s1 + 1 u_A_p2_s1 <= 0
 eq7_u_most_A_p2_s2: - 3 x_A_p2_s2 + 1 u_A_p2_s2 <= 0
 eq7_u_most_B_p1_s1: + 1 u_B_p1_s1 <= 0
 eq7_u_most_B_p1_s2: + 1 u_B_p1_s2 <= 0
 eq7_u_most_B_p2_s1: - 2 x_B_p2_s1 + 1 u_B_p2_s1 <= 0
 eq7_u_most_B_p2_s2: - 2 x_B_p2_s2 + 1 u_B_p2_s2 <= 0
 eq7_u_most_C_p1_s1: + 1 u_C_p1_s1 <= 0
 eq7_u_most_C_p1_s2: + 1 u_C_p1_s2 <= 0
 eq7_u_most_C_p2_s1: - 3 x_C_p2_s1 + 1 u_C_p2_s1 <= 0
 eq7_u_most_C_p2_s2: - 3 x_C_p2_s2 + 1 u_C_p2_s2 <= 0
 eq7_u_least_A_p2_s1: + 2 x_A_p2_s1 - 1 u_A_p2_s1 <= 0
 eq7_u_least_A_p2_s2: + 2 x_A_p2_s2 - 1 u_A_p2_s2 <= 0
 eq7_u_least_B_p2_s1: + 2 x_B_p2_s1 - 1 u_B_p2_s1 <= 0
 eq7_u_least_B_p2_s2: + 2 x_B_p2_s2 - 1 u_B_p2_s2 <= 0
 eq7_u_least_C_p2_s1: + 2 x_C_p2_s1 - 1 u_C_p2_s1 <= 0
 eq7_u_least_C_p2_s2: + 2 x_C_p2_s2 - 1 u_C_p2_s2 <= 0
 eq7_chain_most_p1_s1: + 2 x_A_p2_s1 + 1 x_B_p1_s1 + 2 x_B_p2_s1 + 2 x_C_p2_s1 + 1 u_A_p1_s1
   - 1 u_A_p2_s1 + 1 u_B_p1_s1 - 1 u_B_p2_s1 + 1 u_C_p1_s1 - 1 u_C_p2_s1 >= 0
 eq7_chain_most_p1_s2: + 2 x_A_p2_s2 + 1 x_B_p1_s2 + 2 x_B_p2_s2 + 2 x_C_p2_s2 + 1 u_A_p1_s2
   - 1 u_A_p2_s2 + 1 u_B_p1_s2 - 1 u_B_p2_s2 + 1 u_C_p1_s2 - 1 u_C_p2_s2 >= 0
 eq7_chain_least_p1_s1: - 1 x_A_p1_s1 + 3 x_A_p2_s1 + 3 x_B_p2_s1 - 1 x_C_p1_s1 + 3 x_C_p2_s1
   + 1 u_A_p1_s1 - 1 u_A_p2_s1 + 1 u_B_p1_s1 - 1 u_B_p2_s1 + 1 u_C_p1_s1 - 1 u_C_p2_s1 <= 0
 eq7_chain_least_p1_s2: - 1 x_A_p1_s2 + 3 x_A_p2_s2 + 3 x_B_p2_s2 - 1 x_C_p1_s2 + 3 x_C_p2_s2
   + 1 u_A_p1_s2 - 1 u_A_p2_s2 + 1 u_B_p1_s2 - 1 u_B_p2_s2 + 1 u_C_p1_s2 - 1 u_C_p2_s2 <= 0
 eq8_tardiness_A: - 1 u_A_p1_s2 - 1 u_A_p2_s2 + 1 tardiness_A = 0
 eq8_tardiness_B: - 7 x_B_p1_s2 - 7 x_B_p2_s2 - 1 u_B_p1_s1 - 1 u_B_p1_s2 - 1 u_B_p2_s1
   - 1 u_B_p2_s2 + 1 tardiness_B = 0
 eq8_tardiness_C: + 1 tardiness_C = 0
 eq9_earliness_A: - 1 completion_A + 1 tardiness_A - 1 earliness_A = -9
 eq9_earliness_B: - 1 completion_B + 1 tardiness_B - 1 earliness_B = -3
 eq9_earliness_C: - 1 completion_C + 1 tardiness_C - 1 earliness_C = -16
 max_makespan: + 1 makespan <= 12
Bounds
 0 <= x_A_p1_s1 <= 1
 0 <= x_A_p1_s2 <= 1
 0 <= x_A_p2_s1 <= 1
 0 <= x_A_p2_s2 <= 1
 0 <= x_B_p1_s1 <= 1
 0 <= x_B_p1_s2 <= 1
 0 <= x_B_p2_s1 <= 1
 0 <= x_B_p2_s2 <= 1
 0 <= x_C_p1_s1 <= 1
 0 <= x_C_p1_s2 <= 1
 0 <= x_C_p2_s1 <= 1
 0 <= x_C_p2_s2 <= 1
Generals
 x_A_p1_s1 x_A_p1_s2 x_A_p2_s1 x_A_p2_s2 x_B_p1_s1 x_B_p1_s2 x_B_p2_s1 x_B_p2_s2 x_C_p1_s1 x_C_p1_s2
   x_C_p2_s1 x_C_p2_s2
End
