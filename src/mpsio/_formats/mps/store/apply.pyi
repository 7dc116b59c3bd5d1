# Has no Python interface: see mps_apply.pxd.
