"""The LP format, as CPLEX and Gurobi define it. docs/lp.md has the rules."""
