# Has no Python interface: see mps_bounds.pxd.
