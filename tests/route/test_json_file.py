import json

import pytest

import fms_opt
from fms_opt.route.json_file import route_document, to_json


@pytest.fixture(scope="module")
def route():
    return fms_opt.plan("YUL", "YYT", weather="demo", mass=110_000, start_level=330, graph="paper")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_nothing_is_lost(tmp_path, route, encoding):
    (tmp_path / "r.json").write_text(to_json(route_document(route)), encoding)
    assert fms_opt.read_route(tmp_path / "r.json") == route


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda d: d.update(version=2), "newer"),
        (lambda d: d.update(version="1"), "damaged.*version"),
        (lambda d: d.pop("format"), "not a route"),
        (lambda d: d.pop("fuel_kg"), "fuel_kg"),
        (lambda d: d.update(fuel_kg=float("nan")), "NaN"),
        (lambda d: d.update(waypoints=d["waypoints"][:1]), "fewer than two"),
        (lambda d: d["waypoints"][1].update(lat="45"), r"waypoints\[1\].lat"),
        (lambda d: d["waypoints"][1].update(lat=95), "off the globe"),
        (lambda d: d["waypoints"][1].update(time="noon"), "ISO 8601"),
        (lambda d: d["waypoints"][1].update(leg=None), "no leg"),
        (lambda d: d["waypoints"][-1].update(flight_level=200), "step"),
        (lambda d: d["waypoints"][-1].update(elapsed_s=1), "out of order"),
    ],
)
def test_a_damaged_route_is_refused(tmp_path, route, damage, cause):
    document = json.loads(to_json(route_document(route)))
    damage(document)
    (tmp_path / "r.json").write_text(json.dumps(document))
    with pytest.raises(fms_opt.InputError, match=f"r.json.*{cause}"):
        fms_opt.read_route(tmp_path / "r.json")
