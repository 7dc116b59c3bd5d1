# Has no Python interface: see mps_headers.pxd.
