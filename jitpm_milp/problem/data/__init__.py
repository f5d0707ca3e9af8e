"""The instance as the user states it: its jobs, its fields, and what rules may assume of them."""
