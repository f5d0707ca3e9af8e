"""The search tree: its nodes, the steps at each node, and the branching rules."""
