"""Job tables: what their columns are called, and what their cells mean."""
