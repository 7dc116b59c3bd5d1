"""Hands models to SciPy, HiGHS, CVXPY, Gurobi, Clarabel and SCS.

Each ``to_*`` method of a model imports its module when it is called, and passes it a validated model.
"""
