"""Fronts as other programs write them, read without judging them."""
