"""The models, their parts, and the validation of both.

- model.py, sdp_model.py and conic_model.py hold the three classes, and any_model.py what differs among them.
- names.py, parts.py, groups.py, sparse.py, records.py and conic_cones.py hold the containers of their fields.
- validation/ is the one validator. The constructors, `write`, the `to_*` methods and the .npz reader all use
  it.
- hazards/ knows what each solver gets wrong, and expressible.py what a target cannot express.
- The other modules each serve one operation, such as editing, comparing or verifying.
"""
