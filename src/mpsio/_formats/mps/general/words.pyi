# Has no Python interface: see mps_words.pxd.
