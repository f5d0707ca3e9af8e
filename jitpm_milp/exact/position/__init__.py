"""The paper's model, (1) to (10), in Pyomo."""
