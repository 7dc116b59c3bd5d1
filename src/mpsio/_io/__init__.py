"""Sources and destinations: paths, codecs, encodings, chunks and atomic output."""
