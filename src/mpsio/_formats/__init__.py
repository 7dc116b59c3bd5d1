"""The table of formats, the public functions that use it, and one folder for each format."""
