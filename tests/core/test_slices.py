"""A solve in slices gives the result of the solve in one call."""

import pytest

from fms_opt import _core
from tests.core.flights import FEATURES, feature, small_load, solve_in_slices


@pytest.mark.parametrize("name", FEATURES)
def test_every_slice_gives_one_result(name, tmp_path):
    core, request, outcome = feature(name, tmp_path)
    whole = _core.Solver(core, "scalar", request).result()
    assert whole["outcome"] == outcome
    assert whole["sweeps"] == (15 if name.endswith("arrival") else 1)
    units = solve_in_slices(core, request, 1)[1]
    assert 10 < units <= core.bounds["entries"]
    # Any larger slice is the whole solve.
    for entries in range(1, units + 2):
        kernel = _core.KERNELS[entries % len(_core.KERNELS)]
        assert solve_in_slices(core, request, entries, kernel) == (whole, -(-units // entries))


def test_a_unit_is_one_entry_or_one_leg_flown(tmp_path):
    core, request, _ = feature("plain", tmp_path)
    result, units = solve_in_slices(core, request, 1)
    legs = sum(len(result[route]["waypoints"]) - 1 for route in ("unconstrained", "reference"))
    assert units == small_load().header.entry_count + legs


def test_solves_of_one_load_may_take_turns(tmp_path):
    core, replanned, _ = feature("replanned", tmp_path)
    requests = [core.default_request(), replanned]
    solvers = [_core.Solver(core, request=request) for request in requests]
    while not all([solver.advance(3) for solver in solvers]):  # noqa: C419
        pass
    alone = [_core.Solver(core, request=request).result() for request in requests]
    assert [solver.result() for solver in solvers] == alone
    assert alone[0]["digest"] != alone[1]["digest"]
