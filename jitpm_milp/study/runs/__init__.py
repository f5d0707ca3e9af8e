"""Single runs: the algorithm variants, the store of their records, and running in parallel."""
