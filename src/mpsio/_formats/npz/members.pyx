"""The steps that an ``.npz`` takes for each of its fifty members, which in Python would dwarf a small model's read.

Damage raises `ValueError`.
"""

cimport cython
from cpython.buffer cimport PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport int64_t, uint16_t, uint32_t
from libc.string cimport memcmp, memcpy, strlen

from mpsio._native.buffers cimport Buffer, resize
from mpsio._native.characters cimport is_letter
from mpsio._native.platform cimport Text

import numpy as np


cdef extern from *:
    r"""
    #define MPSIO_END_SIGNATURE "PK\5\6"
    #define MPSIO_ENTRY_SIGNATURE "PK\1\2"
    #define MPSIO_HEADER_SIGNATURE "PK\3\4"
    """
    # The bytes that open the end of a zip's directory, an entry of that directory, and the header of a member.
    const char* END_SIGNATURE "MPSIO_END_SIGNATURE"
    const char* ENTRY_SIGNATURE "MPSIO_ENTRY_SIGNATURE"
    const char* HEADER_SIGNATURE "MPSIO_HEADER_SIGNATURE"

cdef enum:
    # The sizes of the fixed parts of a zip's records, and the offsets of their fields.
    SIGNATURE_SIZE = 4
    END_SIZE = 22
    END_COUNT = 10
    END_DIRECTORY_SIZE = 12
    END_DIRECTORY_START = 16
    END_COMMENT_LENGTH = 20
    ENTRY_SIZE = 46
    ENTRY_VERSION = 6
    ENTRY_FLAGS_AND_METHOD = 8
    ENTRY_CHECKSUM = 16
    ENTRY_PACKED_SIZE = 20
    ENTRY_FULL_SIZE = 24
    ENTRY_NAME_LENGTH = 28
    ENTRY_OTHER_LENGTHS = 30  # of its extra fields and its comment
    ENTRY_OFFSET = 42
    HEADER_SIZE = 30
    HEADER_NAME_LENGTH = 26
    HEADER_EXTRA_LENGTH = 28
    ZIP64_VERSION = 45

    NPY_PREFIX_SIZE = 10  # the magic string with version 1.0, and the length of the description
    MOST_DIGITS = 18
    WINDOW_SIZE = 1 << 13  # is read at a time, and holds the headers and data of many small members
    LARGEST_SMALL = 1 << 15  # an array of more bytes is left for the caller to fill

cpdef enum:
    MAX_NPY_HEADER = 1024

cdef dict DTYPES = {code: np.dtype(code) for code in ("<f8", "<i4", "<i8", "|u1")}
cdef object empty = np.empty


@cython.final
cdef class Member:
    """What the zip's directory says of one member."""

    cdef readonly int64_t offset, size
    cdef readonly uint32_t checksum
    cdef readonly object packed  # the `ZipInfo` of a member that is not stored as it is, and else None

    def __init__(self, int64_t offset, int64_t size, uint32_t checksum, packed):
        self.offset, self.size, self.checksum, self.packed = offset, size, checksum, packed


cdef inline uint16_t short_at(Text place) noexcept:
    return place[0] | place[1] << 8


cdef inline uint32_t long_at(Text place) noexcept:
    return short_at(place) | <uint32_t>short_at(place + 2) << 16


def plain_directory(bytes tail, int64_t file_size):
    """The members by name, if the file's last bytes hold a whole, sound directory of stored arrays. Otherwise None.

    Anything that mpsio does not write in a file of under 2 GiB is left to `zipfile`.
    """
    cdef int64_t length = len(tail) - END_SIZE, total = 0
    if length < 0:
        return None
    cdef Text end = <Text><const char*>tail + length
    cdef int64_t size = long_at(end + END_DIRECTORY_SIZE)
    if memcmp(end, END_SIGNATURE, SIGNATURE_SIZE) or short_at(end + END_COMMENT_LENGTH) or size > length:
        return None
    if long_at(end + END_DIRECTORY_START) + size + END_SIZE != file_size:
        return None
    cdef Text name, entry = end - size
    cdef Member member
    cdef dict members = {}
    for _ in range(short_at(end + END_COUNT)):
        if end - entry < ENTRY_SIZE or not is_plain_entry(entry, end):
            return None
        member = Member.__new__(Member)
        member.offset, member.checksum = long_at(entry + ENTRY_OFFSET), long_at(entry + ENTRY_CHECKSUM)
        member.size = long_at(entry + ENTRY_FULL_SIZE)
        name, length = entry + <int>ENTRY_SIZE, short_at(entry + ENTRY_NAME_LENGTH)
        members[name[:length - len(".npy")].decode("ascii")] = member
        if member.offset >= file_size:
            return None
        total += member.size
        entry = name + length
    is_sound = entry == end and total <= file_size and 0 < len(members) == short_at(end + END_COUNT)
    return members if is_sound else None


cdef bint is_plain_entry(Text entry, Text end) noexcept:
    cdef Text name = entry + <int>ENTRY_SIZE
    cdef int i, length = short_at(entry + ENTRY_NAME_LENGTH)
    if (
        memcmp(entry, ENTRY_SIGNATURE, SIGNATURE_SIZE) or entry[ENTRY_VERSION] > ZIP64_VERSION
        or long_at(entry + ENTRY_FLAGS_AND_METHOD)
    ):
        return False
    if long_at(entry + ENTRY_OTHER_LENGTHS) or long_at(entry + ENTRY_PACKED_SIZE) != long_at(entry + ENTRY_FULL_SIZE):
        return False
    if not 4 < length <= end - name or memcmp(name + length - 4, b".npy", 4):
        return False
    for i in range(length - 4):
        if name[i] != c'_' and not is_letter(name[i]):
            return False
    return True


cdef struct Scanner:
    Text place
    Text end


cdef bint skip(Scanner* scanner, const char* expected) noexcept:
    cdef Py_ssize_t length = strlen(expected)
    if scanner.end - scanner.place < length or memcmp(scanner.place, expected, length):
        return False
    scanner.place += length
    return True


cdef int64_t scan_shape(Scanner* scanner) noexcept:
    """Pass over the rest of a description. Returns a vector's length, -1 for a scalar, and -2 for anything else."""
    cdef int64_t count = 0, digits = 0
    while scanner.place < scanner.end and c'0' <= scanner.place[0] <= c'9' and digits < MOST_DIGITS:
        count, digits = 10 * count + (scanner.place[0] - c'0'), digits + 1
        scanner.place += 1
    if (digits and not skip(scanner, b",")) or not skip(scanner, b"), }"):
        return -2
    while scanner.place < scanner.end and scanner.place[0] == c' ':
        scanner.place += 1
    if not skip(scanner, b"\n") or scanner.place != scanner.end:
        return -2
    return count if digits else -1


cdef tuple describe(str name, tuple role, Text head, int64_t head_size, int64_t size):
    cdef Scanner scanner = Scanner(head, head + head_size)
    cdef int64_t count = -2, length = 0
    cdef Text code = NULL
    if head_size >= NPY_PREFIX_SIZE and memcmp(head, b"\x93NUMPY\1\0", NPY_PREFIX_SIZE - 2) == 0:
        length = NPY_PREFIX_SIZE + short_at(head + NPY_PREFIX_SIZE - 2)
        scanner = Scanner(head + <int>NPY_PREFIX_SIZE, head + (length if length <= head_size else NPY_PREFIX_SIZE))
        if skip(&scanner, b"{'descr': '") and scanner.end - scanner.place > 3:
            code, scanner.place = scanner.place, scanner.place + 3
            if skip(&scanner, b"', 'fortran_order': False, 'shape': ("):
                count = scan_shape(&scanner)
    if count == -2 or code[0] not in b"<|" or not (c'a' <= code[1] <= c'z' and c'0' <= code[2] <= c'9'):
        raise ValueError(f"{name} is not a plain .npy array")
    types, dimensions = role
    type_code = code[:3].decode("ascii")
    if type_code not in types or (count >= 0) != dimensions:
        raise ValueError(f"{name} must be a {'vector' if dimensions else 'scalar'} of {' or '.join(types)}")
    if length + (count if count >= 0 else 1) * (code[2] - c'0') != size:
        raise ValueError(f"{name} does not have the length that its header gives")
    return length, DTYPES[type_code], (count,) if count >= 0 else ()


def parse_npy_header(str name, tuple role, bytes head, int64_t size):
    """The header length, the type and the shape of a member of `size` bytes that begins with `head`.

    `role` holds the types that the array may have, and its number of dimensions.
    """
    return describe(name, role, head, len(head), size)


@cython.final
cdef class StoredMembers:
    """Reads the headers of stored members, and the whole of small ones."""

    cdef object read_at, crc32
    cdef int64_t file_size
    cdef bytes window
    cdef int64_t window_start

    def __init__(self, read_at, int64_t file_size, crc32, bytes start_of_file):
        """`read_at(position, count)` gives bytes of the file."""
        self.read_at, self.file_size, self.crc32, self.window = read_at, file_size, crc32, start_of_file

    cdef Text bytes_at(self, int64_t position, int64_t count) except NULL:
        """These bytes must lie within the file. They stay valid until the next call."""
        if position < self.window_start or position + count > self.window_start + len(self.window):
            self.window = self.read_at(position, min(max(count, <int64_t>WINDOW_SIZE), self.file_size - position))
            self.window_start = position
            if len(self.window) < count:
                raise ValueError("the file is cut off")
        return <Text><const char*>self.window + (position - self.window_start)

    def open(self, str name, tuple role, Member member not None, list unfilled):
        """A member's array. A small one is filled and its checksum tested.

        For a large one, `unfilled` gets its name, the array, the position of its data, its header's checksum and the
        member.
        """
        cdef int64_t position = self.file_size + 1
        cdef Text start
        if member.offset + HEADER_SIZE <= self.file_size:
            start = self.bytes_at(member.offset, HEADER_SIZE)
            if memcmp(start, HEADER_SIGNATURE, SIGNATURE_SIZE) == 0:
                position = member.offset + HEADER_SIZE + short_at(start + HEADER_NAME_LENGTH)
                position += short_at(start + HEADER_EXTRA_LENGTH)
        if position + member.size > self.file_size:
            raise ValueError(f"{name} is not where the zip directory says")
        cdef bint is_small = member.size <= LARGEST_SMALL
        start = self.bytes_at(position, member.size if is_small else MAX_NPY_HEADER)
        cdef int64_t length
        length, dtype, shape = describe(name, role, start, min(member.size, <int64_t>MAX_NPY_HEADER), member.size)
        if not is_small:
            array = large_array(member.size - length, dtype)
            unfilled.append((name, array, position + length, self.crc32(start[:length], 0), member))
            return array
        if self.crc32(start[:member.size], 0) != member.checksum:
            raise ValueError(f"{name} fails its checksum")
        array = empty(shape, dtype)
        if member.size > length:
            fill(array, start + length, member.size - length)
        return array


cdef object large_array(int64_t size, dtype):
    """Its memory is reused from read to read, as that of a parser's arrays is."""
    cdef Buffer buffer = Buffer.__new__(Buffer)
    resize(buffer, size)
    return buffer.to_array(dtype)


cdef int fill(array, Text source, size_t size) except -1:
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_WRITABLE)
    memcpy(view.buf, source, size)
    PyBuffer_Release(&view)
    return 0


cdef uint32_t CRC_POLYNOMIAL = 0xEDB88320  # with the lowest power in the highest bit, as all of these numbers have it
cdef uint32_t CRC_ONE = 1U << 31


cdef uint32_t multiply_modulo(uint32_t a, uint32_t b) noexcept:
    cdef uint32_t product = 0
    while a:
        product ^= b if a & CRC_ONE else 0
        a <<= 1
        b = b >> 1 ^ (CRC_POLYNOMIAL if b & 1 else 0)
    return product


def join_checksums(uint32_t first, uint32_t second, int64_t second_size):
    """The CRC-32 of two pieces in a row, from that of each. Python's zlib has no function for this."""
    cdef uint32_t power = CRC_ONE >> 8  # x ** 8, which shifts by one byte
    while second_size:
        if second_size & 1:
            first = multiply_modulo(first, power)
        power = multiply_modulo(power, power)
        second_size >>= 1
    return first ^ second
