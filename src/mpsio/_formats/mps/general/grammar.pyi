# Has no Python interface: see mps_grammar.pxd.
