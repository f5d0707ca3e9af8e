"""The three algorithms of Shahriari et al. (2016), on random keys."""
