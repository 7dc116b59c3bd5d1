# Has no Python interface: see sorting.pxd.
