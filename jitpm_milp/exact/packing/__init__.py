"""The least makespan, as a packing problem in which periods have no identity."""
