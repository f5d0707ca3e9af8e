"""`check`: verdicts on a front from another program.

The front and a reference are read as claims (`reading`, `conventions`). Each schedule is checked
against the instance (`schedule_check`), each point is classified against the reference's points and
proofs (`reference`, `proofs`, `classification`), and `checking` gathers the verdicts and the
quality indicators.
"""
