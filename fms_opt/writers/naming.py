"""Idents that an FMS takes, and users' names made harmless."""

import re
import unicodedata
from collections.abc import Sequence
from datetime import date, timedelta

from fms_opt.times import to_datetime

# Real fixes have no digit, and ARINC 424's shorthand (5050N, 50N50, H5050) has four.
_SAFE_IDENT = re.compile(r"[A-Z]{2}[A-Z0-9]{2}[0-9]|O[0-9]{4}")
_AIRAC_2001, _AIRAC_PERIOD = date(2020, 1, 2), timedelta(days=28)


def numbered(prefix: str, count: int, first: int = 0) -> list[str]:
    """Idents of five characters."""
    digits = max(2, len(str(first + count - 1)))
    return [f"{prefix[: 5 - digits]}{first + index:0{digits}}" for index in range(count)]


def safe_idents(given: Sequence[str], taken: Sequence[str]) -> list[str]:
    """The given idents if all of them will do, and else new ones."""
    unique = len({*given, *taken}) == len(given) + len(taken)
    usable = unique and all(map(_SAFE_IDENT.fullmatch, given))
    return list(given) if usable else numbered("OPT", len(given))


def one_line(text: str) -> str:
    """Without line breaks, or the control characters that XML cannot hold."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def plain_ascii(text: str) -> str:
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return one_line("".join(letters)).encode("ascii", "replace").decode()


def code(text: str, length: int, fallback: str, gap: str = "") -> str:
    """Capitals and digits, with `gap` for each run of anything else."""
    words = re.findall(r"[A-Z0-9]+", plain_ascii(text).upper())
    return gap.join(words)[:length].strip() or fallback


def airac_cycle(epoch_s: float) -> str:
    """YYCC: the 28-day cycle of aeronautical data that is in force."""
    cycles = (to_datetime(epoch_s).date() - _AIRAC_2001) // _AIRAC_PERIOD
    effective = _AIRAC_2001 + cycles * _AIRAC_PERIOD
    number = (effective - date(effective.year, 1, 1)) // _AIRAC_PERIOD + 1
    return f"{effective.year % 100:02}{number:02}"
