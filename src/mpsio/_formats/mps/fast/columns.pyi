# Has no Python interface: see mps_fast_columns.pxd.
