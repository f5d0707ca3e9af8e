* A model written by jitpm for an instance.
* format_version: 2
* data: 558d7754aeb1ec6a
* formulation: pattern
* objective: cost
* periods: 1
* custom: False
*
* The optimum is the least cost, in the instance's units, of the schedules that lie within 1
*   periods. Set your solver's relative gap to 0 to get it exactly.
*
* yN_sS is 1 if period S (from 1) holds the jobs listed for it below, in that order. A job starts
*   as early as it can, or if it is written JOB@N, at N times the wait step. Every set of jobs
*   that fits a period under the shop rules is here, so the optimum is the true one.
*
* Each set is here only in its best order and times for this objective. So the file stays valid
*   under added constraints on which period a job is in, but not on the order, the times or the
*   other objective, nor under other weights: use the position formulation for those.
*
* y1_s1 runs A@2
* y2_s1 runs B@12
* y3_s1 runs A@2 B
NAME jitpm FREE
ROWS
 N least_cost
 E once_A
 E once_B
 L one_pattern_s1
 L last_end_s1
COLUMNS
 MARKER 'MARKER' 'INTORG'
 y1_s1 once_A 1
 y1_s1 one_pattern_s1 1
 y1_s1 last_end_s1 7
 y2_s1 least_cost 1
 y2_s1 once_B 1
 y2_s1 one_pattern_s1 1
 y2_s1 last_end_s1 30
 y3_s1 once_A 1
 y3_s1 once_B 1
 y3_s1 one_pattern_s1 1
 y3_s1 last_end_s1 31
 MARKER 'MARKER' 'INTEND'
 makespan last_end_s1 -1
RHS
 RHS once_A 1
 RHS once_B 1
 RHS one_pattern_s1 1
BOUNDS
 UP BOUND y1_s1 1
 UP BOUND y2_s1 1
 UP BOUND y3_s1 1
ENDATA
