"""The pricing problem: the columns of each slot whose priced cost is under a cutoff."""
