"""Steps through a serialised protobuf message without building it.

Parsing a message can take thirty times its size in memory, so the limits are checked on the bytes.
"""

from collections.abc import Iterator

from google.protobuf.message import DecodeError

_VARINT, _LENGTH_DELIMITED = 0, 2
_FIXED_SIZES = {1: 8, 5: 4}
_OTHER = (0, memoryview(b""))


def fields(data: memoryview) -> Iterator[tuple[int, memoryview]]:
    """Yield the number and the bytes of each message or string, and the number 0 for any other field."""
    at = 0
    while at < len(data):
        tag, at = _varint(data, at)
        number, kind = tag >> 3, tag & 7
        if number == 0:
            raise DecodeError
        if kind == _LENGTH_DELIMITED:
            size, start = _varint(data, at)
            at = start + size
            if at <= len(data):
                yield number, data[start:at]
        elif kind == _VARINT:
            _, at = _varint(data, at)
            yield _OTHER
        elif kind in _FIXED_SIZES:
            at += _FIXED_SIZES[kind]
            yield _OTHER
        else:
            raise DecodeError
    if at > len(data):
        raise DecodeError


def as_field(number: int, message: bytes) -> bytes:
    """Return what sets a field to a serialised message, when it is appended to the message that has the field."""
    head = bytearray()
    for value in (number << 3 | _LENGTH_DELIMITED, len(message)):
        while value >= 0x80:
            head.append(value & 0x7F | 0x80)
            value >>= 7
        head.append(value)
    return bytes(head) + message


def _varint(data: memoryview, at: int) -> tuple[int, int]:
    value = shift = 0
    while at < len(data) and shift < 70:
        byte = data[at]
        at += 1
        value |= (byte & 0x7F) << shift
        if byte < 0x80:
            return value, at
        shift += 7
    raise DecodeError
