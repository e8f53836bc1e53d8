import pytest

from fms_opt.route.idents import unused


@pytest.mark.parametrize(
    ("count", "taken", "first"),
    [
        (22, "KJFK", "OPT00"),
        (22, "OPT21", "OPU00"),
        (150, "KJFK", "OP000"),
        (150, "OP149", "OQ000"),
    ],
)
def test_our_idents_keep_apart_from_a_plans_however_many(count, taken, first):
    idents = unused("OPT", count, {taken})
    assert (idents[0], len(set(idents) - {taken})) == (first, count)
