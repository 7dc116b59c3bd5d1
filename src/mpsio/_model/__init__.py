"""The models, their parts, and the validation of both."""
