\ A model written by jitpm for an instance.
\ format_version: 2
\ data: 558d7754aeb1ec6a
\ formulation: position
\ objective: cost
\ periods: 1
\ custom: False
\
\ The optimum is the least cost, in the instance's units, of the schedules that lie within 1
\   periods. Set your solver's relative gap to 0 to get it exactly.
\
\ x_JOB_pJ_sS is 1 if JOB has position J of period S, both from 1; u_JOB_pJ_sS is then the work
\   before it. A row's name starts with the number of its equation in Shahriari et al. (2016).
\
\ Rows whose names start with rule_ hold the shop rules, and u includes set-ups and idle time. A
\   job starts as early as it can, or if waits_JOB is 1, at steps_JOB times the wait step.
\
Minimize
 least_cost: + 1 tardiness_A + 1 tardiness_B + 1 earliness_A + 1 earliness_B
Subject To
 eq2_last_job_A: + 1 completion_A - 1 makespan <= 0
 eq2_last_job_B: + 1 completion_B - 1 makespan <= 0
 eq2_last_period_s1: + 3 x_A_p1_s1 + 3 x_A_p2_s1 + 6 x_B_p1_s1 + 6 x_B_p2_s1 - 1 makespan <= 0
 eq3_each_job_once_A: + 1 x_A_p1_s1 + 1 x_A_p2_s1 = 1
 eq3_each_job_once_B: + 1 x_B_p1_s1 + 1 x_B_p2_s1 = 1
 eq4_one_job_a_position_p1_s1: + 1 x_A_p1_s1 + 1 x_B_p1_s1 <= 1
 eq4_one_job_a_position_p2_s1: - 1 x_A_p1_s1 + 1 x_A_p2_s1 - 1 x_B_p1_s1 + 1 x_B_p2_s1 <= 0
 eq5_period_load_s1: + 3 x_A_p1_s1 + 3 x_A_p2_s1 + 6 x_B_p1_s1 + 6 x_B_p2_s1 <= 26
 eq6_job_limit_s1: + 1 x_A_p1_s1 + 1 x_A_p2_s1 + 1 x_B_p1_s1 + 1 x_B_p2_s1 <= 2
 eq7_completion_A: - 3 x_A_p1_s1 - 3 x_A_p2_s1 - 1 u_A_p1_s1 - 1 u_A_p2_s1 + 1 completion_A
   - 16 in_stretch_A_side2_k2 - 32 in_stretch_A_side2_k3 - 48 in_stretch_A_side2_k4 = 0
 eq7_completion_B: - 6 x_B_p1_s1 - 6 x_B_p2_s1 - 1 u_B_p1_s1 - 1 u_B_p2_s1 + 1 completion_B
   - 16 in_stretch_B_side2_k2 - 32 in_stretch_B_side2_k3 - 48 in_stretch_B_side2_k4 = 0
 eq7_chain_most_p1_s1: - 1 u_A_p1_s1 - 1 u_B_p1_s1 + 1 idle_A_p1_s1 + 1 idle_B_p1_s1 >= 0
 eq7_chain_most_p2_s1: + 3 x_A_p1_s1 + 6 x_B_p1_s1 + 1 u_A_p1_s1 - 1 u_A_p2_s1 + 1 u_B_p1_s1
   - 1 u_B_p2_s1 + 1 idle_A_p2_s1 + 1 idle_B_p2_s1 + 2 changeover_f1_f2_p2_s1 >= 0
 eq7_chain_least_p1_s1: - 1 u_A_p1_s1 - 1 u_B_p1_s1 + 1 idle_A_p1_s1 + 1 idle_B_p1_s1 <= 0
 eq7_chain_least_p2_s1: - 23 x_A_p1_s1 + 26 x_A_p2_s1 - 20 x_B_p1_s1 + 26 x_B_p2_s1 + 1 u_A_p1_s1
   - 1 u_A_p2_s1 + 1 u_B_p1_s1 - 1 u_B_p2_s1 + 1 idle_A_p2_s1 + 1 idle_B_p2_s1
   + 2 changeover_f1_f2_p2_s1 <= 0
 eq8_tardiness_A: + 1 tardiness_A >= 0
 eq8_tardiness_B: + 1 tardiness_B >= 0
 eq8_overrun_A: - 4 x_A_p1_s1 - 4 x_A_p2_s1 + 1 u_A_p1_s1 + 1 u_A_p2_s1 - 1 tardiness_A
   + 16 in_stretch_A_side2_k2 + 32 in_stretch_A_side2_k3 + 48 in_stretch_A_side2_k4 <= 0
 eq8_overrun_B: - 25 x_B_p1_s1 - 25 x_B_p2_s1 + 1 u_B_p1_s1 + 1 u_B_p2_s1 - 1 tardiness_B
   + 16 in_stretch_B_side2_k2 + 32 in_stretch_B_side2_k3 + 48 in_stretch_B_side2_k4 <= 0
 eq9_earliness_A: - 1 completion_A + 1 tardiness_A - 1 earliness_A = -7
 eq9_earliness_B: - 1 completion_B + 1 tardiness_B - 1 earliness_B = -31
 rule_release_A_p2_s1: + 6 x_A_p2_s1 - 1 u_A_p2_s1 <= 0
 rule_release_B_p1_s1: + 5 x_B_p1_s1 - 1 u_B_p1_s1 <= 0
 rule_release_B_p2_s1: + 5 x_B_p2_s1 - 1 u_B_p2_s1 <= 0
 rule_deadline_A_p1_s1: - 4 x_A_p1_s1 + 1 u_A_p1_s1 <= 0
 rule_deadline_A_p2_s1: - 4 x_A_p2_s1 + 1 u_A_p2_s1 <= 0
 rule_deadline_B_p1_s1: - 20 x_B_p1_s1 + 1 u_B_p1_s1 <= 0
 rule_deadline_B_p2_s1: - 20 x_B_p2_s1 + 1 u_B_p2_s1 <= 0
 rule_changeover_to_f1_p2_s1: - 1 x_A_p2_s1 + 1 changeover_f1_f1_p2_s1 + 1 changeover_f2_f1_p2_s1
   = 0
 rule_changeover_to_f2_p2_s1: - 1 x_B_p2_s1 + 1 changeover_f1_f2_p2_s1 + 1 changeover_f2_f2_p2_s1
   = 0
 rule_changeover_from_f1_p2_s1: - 1 x_A_p1_s1 + 1 changeover_f1_f2_p2_s1 + 1 changeover_f1_f1_p2_s1
   <= 0
 rule_changeover_from_f2_p2_s1: - 1 x_B_p1_s1 + 1 changeover_f2_f1_p2_s1 + 1 changeover_f2_f2_p2_s1
   <= 0
 rule_idle_in_place_A_p1_s1: - 1 u_A_p1_s1 + 1 idle_A_p1_s1 <= 0
 rule_idle_in_place_A_p2_s1: - 1 u_A_p2_s1 + 1 idle_A_p2_s1 <= 0
 rule_idle_in_place_B_p1_s1: - 1 u_B_p1_s1 + 1 idle_B_p1_s1 <= 0
 rule_idle_in_place_B_p2_s1: - 1 u_B_p2_s1 + 1 idle_B_p2_s1 <= 0
 rule_idle_only_if_A: + 1 idle_A_p1_s1 + 1 idle_A_p2_s1 - 26 waits_A <= 0
 rule_idle_only_if_B: + 1 idle_B_p1_s1 + 1 idle_B_p2_s1 - 26 held_B - 26 waits_B <= 0
 rule_held_B: - 5 x_B_p1_s1 - 5 x_B_p2_s1 + 1 u_B_p1_s1 + 1 u_B_p2_s1 + 26 held_B <= 26
 rule_step_least_A: - 1 completion_A + 16 in_stretch_A_side2_k2 + 32 in_stretch_A_side2_k3
   + 48 in_stretch_A_side2_k4 + 2 steps_A - 16 in_stretch_A_side1_k2 - 32 in_stretch_A_side1_k3
   - 48 in_stretch_A_side1_k4 <= -3
 rule_step_least_B: - 1 completion_B + 16 in_stretch_B_side2_k2 + 32 in_stretch_B_side2_k3
   + 48 in_stretch_B_side2_k4 + 2 steps_B - 16 in_stretch_B_side1_k2 - 32 in_stretch_B_side1_k3
   - 48 in_stretch_B_side1_k4 <= -6
 rule_step_most_A: + 1 completion_A - 16 in_stretch_A_side2_k2 - 32 in_stretch_A_side2_k3
   - 48 in_stretch_A_side2_k4 + 1 waits_A - 2 steps_A + 16 in_stretch_A_side1_k2
   + 32 in_stretch_A_side1_k3 + 48 in_stretch_A_side1_k4 <= 4
 rule_step_most_B: + 1 completion_B - 16 in_stretch_B_side2_k2 - 32 in_stretch_B_side2_k3
   - 48 in_stretch_B_side2_k4 + 1 waits_B - 2 steps_B + 16 in_stretch_B_side1_k2
   + 32 in_stretch_B_side1_k3 + 48 in_stretch_B_side1_k4 <= 7
 rule_stretch_once_A_side1_s1: - 1 x_A_p1_s1 - 1 x_A_p2_s1 + 1 in_stretch_A_side1_k2
   + 1 in_stretch_A_side1_k3 + 1 in_stretch_A_side1_k4 + 1 in_stretch_A_side1_k1 = 0
 rule_stretch_once_A_side2_s1: - 1 x_A_p1_s1 - 1 x_A_p2_s1 + 1 in_stretch_A_side2_k2
   + 1 in_stretch_A_side2_k3 + 1 in_stretch_A_side2_k4 + 1 in_stretch_A_side2_k1 = 0
 rule_stretch_once_B_side1_s1: - 1 x_B_p1_s1 - 1 x_B_p2_s1 + 1 in_stretch_B_side1_k2
   + 1 in_stretch_B_side1_k3 + 1 in_stretch_B_side1_k4 + 1 in_stretch_B_side1_k1 = 0
 rule_stretch_once_B_side2_s1: - 1 x_B_p1_s1 - 1 x_B_p2_s1 + 1 in_stretch_B_side2_k2
   + 1 in_stretch_B_side2_k3 + 1 in_stretch_B_side2_k4 + 1 in_stretch_B_side2_k1 = 0
 rule_stretch_least_A_side1_s1: + 1 u_A_p1_s1 + 1 u_A_p2_s1 - 8 in_stretch_A_side1_k2
   - 16 in_stretch_A_side1_k3 - 24 in_stretch_A_side1_k4 >= 0
 rule_stretch_least_A_side2_s1: + 1 u_A_p1_s1 + 1 u_A_p2_s1 - 6 in_stretch_A_side2_k2
   - 14 in_stretch_A_side2_k3 - 22 in_stretch_A_side2_k4 + 2 in_stretch_A_side2_k1 >= 0
 rule_stretch_least_B_side1_s1: + 1 u_B_p1_s1 + 1 u_B_p2_s1 - 8 in_stretch_B_side1_k2
   - 16 in_stretch_B_side1_k3 - 24 in_stretch_B_side1_k4 >= 0
 rule_stretch_least_B_side2_s1: + 1 u_B_p1_s1 + 1 u_B_p2_s1 - 3 in_stretch_B_side2_k2
   - 11 in_stretch_B_side2_k3 - 19 in_stretch_B_side2_k4 + 5 in_stretch_B_side2_k1 >= 0
 rule_stretch_most_A_side1_s1: + 1 u_A_p1_s1 + 1 u_A_p2_s1 - 15 in_stretch_A_side1_k2
   - 23 in_stretch_A_side1_k3 - 25 in_stretch_A_side1_k4 - 7 in_stretch_A_side1_k1 <= 0
 rule_stretch_most_A_side2_s1: + 1 u_A_p1_s1 + 1 u_A_p2_s1 - 13 in_stretch_A_side2_k2
   - 21 in_stretch_A_side2_k3 - 23 in_stretch_A_side2_k4 - 5 in_stretch_A_side2_k1 <= 0
 rule_stretch_most_B_side1_s1: + 1 u_B_p1_s1 + 1 u_B_p2_s1 - 15 in_stretch_B_side1_k2
   - 23 in_stretch_B_side1_k3 - 25 in_stretch_B_side1_k4 - 7 in_stretch_B_side1_k1 <= 0
 rule_stretch_most_B_side2_s1: + 1 u_B_p1_s1 + 1 u_B_p2_s1 - 10 in_stretch_B_side2_k2
   - 18 in_stretch_B_side2_k3 - 20 in_stretch_B_side2_k4 - 2 in_stretch_B_side2_k1 <= 0
Bounds
 0 <= x_A_p1_s1 <= 1
 0 <= x_A_p2_s1 <= 1
 0 <= x_B_p1_s1 <= 1
 0 <= x_B_p2_s1 <= 1
 0 <= in_stretch_A_side2_k2 <= 1
 0 <= in_stretch_A_side2_k3 <= 1
 0 <= in_stretch_A_side2_k4 <= 1
 0 <= in_stretch_B_side2_k2 <= 1
 0 <= in_stretch_B_side2_k3 <= 1
 0 <= in_stretch_B_side2_k4 <= 1
 0 <= changeover_f1_f2_p2_s1 <= 1
 0 <= changeover_f1_f1_p2_s1 <= 1
 0 <= changeover_f2_f1_p2_s1 <= 1
 0 <= changeover_f2_f2_p2_s1 <= 1
 0 <= waits_A <= 1
 0 <= held_B <= 1
 0 <= waits_B <= 1
 0 <= steps_A <= 37
 0 <= in_stretch_A_side1_k2 <= 1
 0 <= in_stretch_A_side1_k3 <= 1
 0 <= in_stretch_A_side1_k4 <= 1
 0 <= steps_B <= 37
 0 <= in_stretch_B_side1_k2 <= 1
 0 <= in_stretch_B_side1_k3 <= 1
 0 <= in_stretch_B_side1_k4 <= 1
 0 <= in_stretch_A_side1_k1 <= 1
 0 <= in_stretch_A_side2_k1 <= 1
 0 <= in_stretch_B_side1_k1 <= 1
 0 <= in_stretch_B_side2_k1 <= 1
Generals
 x_A_p1_s1 x_A_p2_s1 x_B_p1_s1 x_B_p2_s1 in_stretch_A_side2_k2 in_stretch_A_side2_k3
   in_stretch_A_side2_k4 in_stretch_B_side2_k2 in_stretch_B_side2_k3 in_stretch_B_side2_k4 waits_A
   held_B waits_B steps_A in_stretch_A_side1_k2 in_stretch_A_side1_k3 in_stretch_A_side1_k4 steps_B
   in_stretch_B_side1_k2 in_stretch_B_side1_k3 in_stretch_B_side1_k4 in_stretch_A_side1_k1
   in_stretch_A_side2_k1 in_stretch_B_side1_k1 in_stretch_B_side2_k1
End
