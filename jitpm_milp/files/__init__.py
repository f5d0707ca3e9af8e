"""Reading and writing instances, fronts and results."""
