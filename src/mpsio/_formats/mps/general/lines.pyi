# Has no Python interface: see mps_lines.pxd.
