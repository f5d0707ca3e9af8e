"""The default search: annealing under makespan caps, around an archive of the front."""
