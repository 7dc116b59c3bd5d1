"""The LP format, as CPLEX and Gurobi define it. docs/lp.md has the rules.

- grammar/, fast/ and store/ are compiled as parser.pyx, which says how they work together.
- fault_handler.py and faults.py turn a `Fault` into a `Diagnostic`. pasted_names.py and long_names.py check
  names.
- directives.py and folding.py restore the rows, order and offset that mpsio's own comments describe.
- writer/ writes LP.
"""
