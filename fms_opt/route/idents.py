"""Names for a route's points that an FMS takes, and cannot mistake for a real fix."""

import re
import string
from collections.abc import Collection, Sequence

# Most real fixes have no digit, and ARINC 424's shorthand (5050N, 50N50, H5050) has four. Some real
# fixes do have this shape, so every file also gives a free point's position.
_SAFE_IDENT = re.compile(r"[A-Z]{2}[A-Z0-9]{2}[0-9]|O[0-9]{4}")


def numbered(prefix: str, count: int, first: int = 0) -> list[str]:
    """Make so many idents of five characters, from a prefix and a running number."""
    digits = max(2, len(str(first + count - 1)))
    return [f"{prefix[: 5 - digits]}{first + index:0{digits}}" for index in range(count)]


def unused(prefix: str, count: int, taken: Collection[str], first: int = 0) -> list[str]:
    """Number points as `numbered` does, but apart from the fixes that are `taken`.

    A plan that we wrote has fixes with our own idents. The prefix's last letter then moves on.
    """
    prefix = numbered(prefix, max(count, 1), first)[0].rstrip(string.digits)  # What has room.
    letters = (chr(ord(prefix[-1]) + step) for step in range(6))
    series = (numbered(prefix[:-1] + letter, count, first) for letter in letters)
    return min(series, key=lambda idents: any(ident in taken for ident in idents))


def safe_idents(given: Sequence[str], taken: Sequence[str]) -> list[str]:
    """The given idents if all of them will do, and else new ones."""
    unique = len({*given, *taken}) == len(given) + len(taken)
    usable = unique and all(map(_SAFE_IDENT.fullmatch, given))
    return list(given) if usable else numbered("OPT", len(given))
