# Has no Python interface: see mps_cards.pxd.
