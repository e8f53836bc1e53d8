"""Files as each format version stored them. They must open whole in every later release.

Never remake these files: add a folder for a new version. Their weather is the synthetic `demo`.
"""

import dataclasses
import json
from pathlib import Path

import pytest

import fms_opt
from fms_opt import _core

HERE = Path(__file__).parent


def holds(found, stored):
    """Whether every stored value is there; a later release may add fields."""
    if isinstance(stored, dict):
        return all(holds(found[key], value) for key, value in stored.items())
    if isinstance(stored, list):
        return len(found) == len(stored) and all(map(holds, found, stored))
    return found == stored


@pytest.mark.parametrize("name", ["plain", "constrained"])
def test_version_1(name):
    folder = HERE / "version_1" / name
    stored = json.loads((folder / "route.json").read_text())
    assert (stored.pop("format"), stored.pop("version")) == ("fms-opt route", 1)
    assert holds(dataclasses.asdict(fms_opt.read_route(folder / "route.json")), stored)
    for kernel in _core.KERNELS:
        assert holds(dataclasses.asdict(fms_opt.solve(folder, kernel=kernel)), stored)
