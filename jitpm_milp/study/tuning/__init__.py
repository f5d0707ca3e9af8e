"""`tune`: parameters chosen by Taguchi's method."""
