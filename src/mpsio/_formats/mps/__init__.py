"""The Python side of the MPS parser: rules, outline, messages and assembly.

- fast/ parses ordinary lines, general/ reads the gaps between them, and store/ applies what either has read.
- outline.py checks the order of the sections, and objective.py chooses the objective.
- fault_handler.py and faults.py turn a `Fault` into a `Diagnostic`.
- rules.py holds every choice that the parser makes. The options of `read` and presets/ each fill those in.
- packed/ decodes netlib's form into the store, and writer/ writes MPS.
"""
