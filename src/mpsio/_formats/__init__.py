"""The table of formats, the public functions that use it, and one folder for each format.

Imports go one way, and this list runs from the lowest modules to the highest.

- options.py defines each option of `read` once. request.py, sample.py, size.py and stored_warnings.py hold
  what a format receives and returns.
- arrays.py and assembly.py shape the arrays of the MPS and LP parsers into a `Model`, and verdicts.py words
  their faults. formatting.pxi, renaming.py and group_pieces.py are what the two writers share.
- outlines.py reads a format that is mostly tables of numbers.
- Each format's folder imports neither another format nor the table. solution/ holds no model, so it is not in
  the table.
- table.py lists the formats. identify.py, sniff.py and file_names.py tell what a file is.
- reading.py, scanning.py, writing.py and solutions.py hold the public functions. preset_reading.py opens and
  parses the input of the NAG and IMSL routines.
"""
