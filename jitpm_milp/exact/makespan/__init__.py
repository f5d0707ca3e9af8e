"""The least makespan, by bin packing where periods are equal, and else by pricing."""
