"""The least makespan, as a bin-packing problem in which periods have no identity."""
