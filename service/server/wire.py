"""Steps through a serialised protobuf message without building it.

Parsing a message can take thirty times its size in memory, so the limits are checked on the bytes.
"""

from collections.abc import Iterator

from google.protobuf.message import DecodeError

_VARINT, _LENGTH_DELIMITED = 0, 2
_FIXED_SIZES = {1: 8, 5: 4}


def nested_fields(data: memoryview) -> Iterator[tuple[int, memoryview]]:
    """Yield the number and the bytes of each field that is a message or a string."""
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
        elif kind in _FIXED_SIZES:
            at += _FIXED_SIZES[kind]
        else:
            raise DecodeError
    if at > len(data):
        raise DecodeError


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
