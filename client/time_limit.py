"""Counts a command's own reading and writing against its time limit, where they are long enough to be felt."""

# To write one part of one design as JSON, with its share of the machines.
_SECONDS_A_PART = 9e-6
# So much may come on top of the limit: a share of it, or else a number of seconds.
_FREE_SHARE, _FREE_SECONDS = 0.03, 1.0
_LEAST_SHARE_FOR_THE_SEARCH = 2 / 3


def search_seconds(limit: float, reading_seconds: float, parts_to_write: int) -> float:
    own = reading_seconds + parts_to_write * _SECONDS_A_PART - max(_FREE_SECONDS, _FREE_SHARE * limit)
    return limit if own <= 0 or not limit > 0 else max(_LEAST_SHARE_FOR_THE_SEARCH * limit, limit - own)
