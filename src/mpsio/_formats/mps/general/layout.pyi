# Has no Python interface: see mps_layout.pxd.
