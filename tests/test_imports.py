"""Imports run one way: down the table of folders in docs/development.md."""

import ast
import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
SOURCES = sorted((ROOT / "fms_opt").rglob("*.py"))


def rows():
    """The row of each folder or module of the package."""
    page = (ROOT / "docs/development.md").read_text()
    cells = re.findall(r"^\| (`fms_opt/[^|]*)\|", page, re.MULTILINE)
    return {
        name: row
        for row, cell in enumerate(cells)
        for name in re.findall(r"`(?:fms_opt/)?(\w+)", cell)
    }


def part_of(path):
    return Path(path.relative_to(ROOT).parts[1]).stem


def imported(source):
    """Dotted names, also from inside functions and from under TYPE_CHECKING."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "a relative import would hide its folder"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def backward(part, source):
    row, found = rows(), []
    for name in imported(source):
        package, other, *_ = f"{name}.".split(".")
        other = other if other in row else "__init__"
        if package == "fms_opt" and other != part and row[other] >= row[part]:
            found.append(name)
    return found


def test_the_table_lists_the_package():
    assert set(rows()) == {"_core", *map(part_of, SOURCES)}


def test_no_import_runs_backward():
    found = {str(path): backward(part_of(path), path.read_text()) for path in SOURCES}
    assert {path: names for path, names in found.items() if names} == {}


def test_planted_imports_are_found():
    planted = "import fms_opt.errors, fms_opt\ndef f():\n from fms_opt import aircraft, load"
    assert backward("graph", planted) == ["fms_opt", "fms_opt.aircraft", "fms_opt.load"]
