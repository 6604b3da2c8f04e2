"""What the methods stand on: the problem as arrays, feasibility, the solver and fast loops."""
