* A model written by jitpm for the instance "".
* format_version: 1
* data: aa3ca912e315b563
* formulation: pattern
* objective: cost
* periods: 2
* custom: False
*
* The optimum is the least cost, in the instance's units, of the schedules that end by 12 that lie
*   within 2 periods. Set your solver's relative gap to 0 to get it exactly.
*
* yN_sS is 1 if period S (from 1) holds the jobs listed for it below, in that order. Every set of
*   jobs that fits a period is here, so the optimum is the true one for either objective.
*
* Each set is here only in its cheapest order for these weights and due dates. So the file stays
*   valid under added constraints on which period a job is in, but not on the order or the times
*   within a period, nor under other weights: use the position formulation for those.
*
* y1_s1 runs A
* y2_s1 runs C
* y3_s1 runs B
* y4_s1 runs C A
* y5_s1 runs B A
* y6_s1 runs B C
* y7_s2 runs A
* y8_s2 runs C
* y9_s2 runs B
* y10_s2 runs A C
* y11_s2 runs A B
* y12_s2 runs B C
NAME jitpm FREE
ROWS
 N least_cost
 E once_A
 E once_B
 E once_C
 L one_pattern_s1
 L one_pattern_s2
 L last_end_s1
 L last_end_s2
COLUMNS
 MARKER 'MARKER' 'INTORG'
 y1_s1 least_cost 7
 y1_s1 once_A 1
 y1_s1 one_pattern_s1 1
 y1_s1 last_end_s1 2
 y2_s1 least_cost 14
 y2_s1 once_C 1
 y2_s1 one_pattern_s1 1
 y2_s1 last_end_s1 2
 y3_s1 once_B 1
 y3_s1 one_pattern_s1 1
 y3_s1 last_end_s1 3
 y4_s1 least_cost 19
 y4_s1 once_A 1
 y4_s1 once_C 1
 y4_s1 one_pattern_s1 1
 y4_s1 last_end_s1 4
 y5_s1 least_cost 4
 y5_s1 once_A 1
 y5_s1 once_B 1
 y5_s1 one_pattern_s1 1
 y5_s1 last_end_s1 5
 y6_s1 least_cost 11
 y6_s1 once_B 1
 y6_s1 once_C 1
 y6_s1 one_pattern_s1 1
 y6_s1 last_end_s1 5
 y7_s2 once_A 1
 y7_s2 one_pattern_s2 1
 y7_s2 last_end_s2 9
 y8_s2 least_cost 7
 y8_s2 once_C 1
 y8_s2 one_pattern_s2 1
 y8_s2 last_end_s2 9
 y9_s2 least_cost 14
 y9_s2 once_B 1
 y9_s2 one_pattern_s2 1
 y9_s2 last_end_s2 10
 y10_s2 least_cost 5
 y10_s2 once_A 1
 y10_s2 once_C 1
 y10_s2 one_pattern_s2 1
 y10_s2 last_end_s2 11
 y11_s2 least_cost 18
 y11_s2 once_A 1
 y11_s2 once_B 1
 y11_s2 one_pattern_s2 1
 y11_s2 last_end_s2 12
 y12_s2 least_cost 18
 y12_s2 once_B 1
 y12_s2 once_C 1
 y12_s2 one_pattern_s2 1
 y12_s2 last_end_s2 12
 MARKER 'MARKER' 'INTEND'
 makespan last_end_s1 -1
 makespan last_end_s2 -1
RHS
 RHS once_A 1
 RHS once_B 1
 RHS once_C 1
 RHS one_pattern_s1 1
 RHS one_pattern_s2 1
BOUNDS
 UP BOUND y1_s1 1
 UP BOUND y2_s1 1
 UP BOUND y3_s1 1
 UP BOUND y4_s1 1
 UP BOUND y5_s1 1
 UP BOUND y6_s1 1
 UP BOUND y7_s2 1
 UP BOUND y8_s2 1
 UP BOUND y9_s2 1
 UP BOUND y10_s2 1
 UP BOUND y11_s2 1
 UP BOUND y12_s2 1
ENDATA
