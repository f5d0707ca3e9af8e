"""The pricing problem: the columns of each period whose priced cost is under a cutoff."""
