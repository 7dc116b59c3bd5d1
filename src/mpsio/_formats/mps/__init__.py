"""The Python side of the MPS parser: rules, outline, messages and assembly."""
