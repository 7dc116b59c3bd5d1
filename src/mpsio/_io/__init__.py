"""Sources and destinations: paths, codecs, encodings, chunks and atomic output.

- source.py opens whatever a reader is given, and stacks the decoders that it needs.
- segments.py, memory_source.py, stream.py and stream_source.py cut text into segments of whole lines.
- codec_table.py, compression.py, bzip2_blocks.py and encoding.py decompress data and convert it to UTF-8.
- locations.py, archives.py, members.py, zip.py and tar.py list and open the members of archives.
- url_text.py, urls.py, remote_file.py and http.py open URLs, hide their secrets and detect broken transfers.
- output.py and atomic.py format output on several threads, and replace a file in one step.
"""
