"""The period-pattern formulation: a column is a set of jobs in one period, in its best order."""
