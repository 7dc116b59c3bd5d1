# Has no Python interface: see mps_fast.pxd.
