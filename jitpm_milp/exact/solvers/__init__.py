"""Mixed-integer programs as matrices: their files, and the solvers that take them."""
