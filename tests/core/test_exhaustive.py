"""The gap between the sweep and exhaustive search, as docs/validation.md states it."""

from pathlib import Path

import pytest

from tests.reference import exhaustive

MANUAL = Path(__file__).parents[2] / "docs/validation.md"


@pytest.mark.parametrize("case", exhaustive.CASES)
def test_the_gap_is_as_stated(data, case):
    gaps = exhaustive.gaps(case, data)
    row = next(line for line in MANUAL.read_text().splitlines() if line.startswith(f"| {case} |"))
    stated_percent = float(row.split("|")[3].strip(" %"))
    assert min(gaps) >= -1e-6, "the sweep beat every route, so the enumeration misses some"
    assert 100 * max(gaps) == pytest.approx(stated_percent, abs=0.001)
