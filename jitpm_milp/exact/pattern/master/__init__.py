"""The master problem, its Lagrangian bound, and the methods that choose duals and cuts."""
