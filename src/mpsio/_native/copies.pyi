# Has no Python interface: see copies.pxd.
