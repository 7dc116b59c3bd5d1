# Has no Python interface: see mps_matrix.pxd.
