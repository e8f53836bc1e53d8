"""The manual's pages, and the examples in them."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
PAGES = {page.name: page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
BLOCK = re.compile(r'^```(\w+)(?: title="(.+)")?\n((?:.*\n)*?)```', re.M)


def blocks_of(name):
    """Each fenced block's language, title and text."""
    return BLOCK.findall(PAGES[name].read_text("utf-8"))


def only_example(name, language):
    (text,) = [text for kind, _, text in blocks_of(name) if kind == language]
    return text
