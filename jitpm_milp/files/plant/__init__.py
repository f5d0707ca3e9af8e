"""Reading a plant from tables: its machines, and the times and rules of each."""
