"""The check that users' XML passes before any parser builds a tree of it."""

import contextlib
import re
from xml.etree import ElementTree
from xml.parsers import expat

import numpy as np

from fms_opt.errors import InputError

MAX_DEPTH = 32
MAX_ELEMENTS = 2_000_000

_NOT_MARKUP = re.compile(r"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:]]>|\Z)|<\?.*?(?:\?>|\Z)", re.DOTALL)


def _measure(content: bytes | str) -> tuple[int, int]:
    """Count the elements, and find their depth, without parsing them. 0 is an unknown depth."""
    text = content if isinstance(content, str) else content.replace(b"\0", b"").decode("latin-1")
    text = _NOT_MARKUP.sub("", text) if "<!" in text or "<?" in text else text
    signs = np.frombuffer(text.encode(errors="replace") + b" ", np.uint8)
    starts, slashes = np.flatnonzero(signs == ord("<")), np.flatnonzero(signs == ord("/"))
    opens = starts[~np.isin(signs[starts + 1], list(b"/?!"))]
    closes = slashes[(signs[slashes - 1] == ord("<")) | (signs[slashes + 1] == ord(">"))]
    if len(opens) != len(closes):  # A fault, or a "/>" in a text. The parser can tell.
        return len(opens), 0
    return len(opens), int((np.arange(len(opens)) - closes.searchsorted(opens)).max(initial=0)) + 1


def parse_xml(text: str, source: str, remedy: str) -> ElementTree.Element:
    """Build the tree of a document that would pass `check_xml`, in one pass if that is safe."""
    if _check_size(text, source) and "<!DOCTYPE" not in text:
        with contextlib.suppress(ElementTree.ParseError, LookupError, ValueError):
            return ElementTree.fromstring(text)
    check_xml(text, source, remedy)
    return ElementTree.fromstring(text)


def _too_deep(source: str) -> InputError:
    return InputError(
        f"{source}: nested deeper than the limit of {MAX_DEPTH}. Is it the right file?"
    )


def _check_size(content: bytes | str, source: str) -> bool:
    """Refuse what is surely too large or too deep, and tell whether the depth could be found."""
    elements, depth = _measure(content)
    if depth > MAX_DEPTH:
        raise _too_deep(source)
    if elements > MAX_ELEMENTS:
        raise InputError(
            f"{source}: more than the limit of {MAX_ELEMENTS:,} elements. Is it the right file?"
        )
    return depth > 0


def check_xml(content: bytes | str, source: str, remedy: str) -> None:
    """Refuses entities, deep nesting and bad syntax; `remedy` ends the message for the last."""
    _check_size(content, source)
    depth = 0

    def refuse_doctype(*_: object) -> None:
        raise InputError(
            f"{source}: declares a DOCTYPE or entities, which are not read. Remove the declaration."
        )

    def enter(*_: object) -> None:
        nonlocal depth
        depth += 1
        if depth > MAX_DEPTH:
            raise _too_deep(source)

    def leave(*_: object) -> None:
        nonlocal depth
        depth -= 1

    parser = expat.ParserCreate(namespace_separator=" ")
    parser.StartDoctypeDeclHandler = refuse_doctype
    parser.StartElementHandler, parser.EndElementHandler = enter, leave
    try:
        parser.Parse(content, True)
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise InputError(f"{source}: not well-formed XML ({error}). {remedy}") from error
