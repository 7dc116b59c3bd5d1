# Has no Python interface: see mps_quadratic.pxd.
