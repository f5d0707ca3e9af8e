Optimal - objective value 5.00000000
      0 y1_s1                        0                       7
      1 y2_s1                        0                      14
      2 y3_s1                        1                       0
      3 y4_s1                        0                      19
      4 y5_s1                        0                       4
      5 y6_s1                        0                      11
      6 y7_s2                        0                       0
      7 y8_s2                        0                       7
      8 y9_s2                        0                      14
      9 y10_s2                       1                       5
     10 y11_s2                       0                      18
     11 y12_s2                       0                      18
     12 makespan                    11                       0
