# Has no Python interface: see mps_groups.pxd.
