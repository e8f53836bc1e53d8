"""Thinned routes keep what matters, and cost what the float64 reference says."""

import itertools
import json
import re
from dataclasses import replace

import numpy as np
import pytest
import shapely

import fms_opt
from fms_opt.nav.areas import Area
from fms_opt.route.json_file import route_from_document
from fms_opt.route.thinning.choosing import choose_waypoints
from tests.manual import PAGES
from tests.reference.aircraft import Aircraft
from tests.reference.flight import refly
from tests.reference.weather import calm, read_gfs
from tests.running import run
from tests.writers.readers import free_points
from tests.writers.routes import WGS84, atlantic, made_up, steps

FLIGHT = "YYZ AMS --mass 125000 --mach 0.80 --cost-index 50 --graph wide"


def stated_kg(mark):
    """The signed figure on the line of simulators.md that has this mark."""
    page = PAGES["simulators.md"].read_text()
    return float(re.search(rf"{re.escape(mark)}.* ([-+][\d.]+) kg", page)[1])


def changes(route):
    pairs = itertools.pairwise(route.waypoints)
    return [(b.ident, b.lat, b.lon, b.mach) for a, b in pairs if a.mach != b.mach]


def least_points(route, tmp_path):
    with pytest.raises(fms_opt.InputError, match="--max-waypoints") as refusal:
        fms_opt.export(route, tmp_path / "none.fms", max_waypoints=2)
    return int(re.search(r"need (\d+) points", str(refusal.value))[1])


def test_every_limit_is_met_and_steps_and_changes_of_mach_stay(tmp_path):
    route = atlantic()
    fixed = {p.ident for p, _ in steps(route)} | {change[0] for change in changes(route)}
    least = len(fixed | {"OPT00", route.waypoints[-1].ident}) + len(steps(route))
    assert least_points(route, tmp_path) == least
    for most in (least, least + 1, len(route.waypoints) + len(steps(route)) - 1):
        done = fms_opt.export(route, tmp_path / "route.fms", max_waypoints=most)
        assert len(free_points((tmp_path / "route.fms").read_bytes(), "fms")) == most
        assert changes(done.route) == changes(route)
        assert [(p.ident, p.lat, p.lon, level) for p, level in steps(done.route)] == [
            (p.ident, p.lat, p.lon, level) for p, level in steps(route)
        ]
    done = fms_opt.export(route, tmp_path / "route.fms", max_waypoints=most + 1)
    assert (done.thinning, done.route) == (None, route)


def test_the_cost_is_that_of_the_thinned_route_in_the_real_forecast(data, tmp_path):
    folder, most = data / "weather/gfs_20220319", 8
    run(f"prepare {FLIGHT} --weather", folder, "-o", tmp_path)
    full = fms_opt.solve(tmp_path)
    weather, aircraft = read_gfs(folder), Aircraft("A313")
    full_kg = refly(full, weather, aircraft)[-1].mass_kg
    for command in (["solve", tmp_path], ["plan", *FLIGHT.split(), "--weather", folder]):
        done = run(f"{command[0]} --json --max-waypoints {most}", *command[1:])
        thinned = route_from_document(done.json, "thinned")
        assert max(point.leg.length_nm for point in thinned.waypoints[:-1]) > 1000
        end = refly(thinned, weather, aircraft)[-1]
        extra_kg = float(re.search(r"\(fuel ([-+\d.]+) kg", done.err)[1])
        print(f"\n{command[0]}: {extra_kg:+.1f} kg; reference {full_kg - end.mass_kg:+.1f} kg")
        assert extra_kg == stated_kg(f"| `{command[0]}`")
        assert round(full_kg - end.mass_kg, 1) == stated_kg("float64 reference")
        assert thinned.fuel_kg == pytest.approx(125_000 - end.mass_kg, rel=5e-4)
        assert thinned.cost_kg == pytest.approx(thinned.fuel_kg + 50 * thinned.time_s / 3600)
    estimate_kg = fms_opt.export(replace(full), max_waypoints=most).thinning.extra_fuel_kg
    print(f"export: {estimate_kg:+.1f} kg")
    assert round(estimate_kg, 1) == stated_kg("| `export`")


def test_from_json_alone_a_route_is_flown_in_its_own_winds(tmp_path):
    route = replace(atlantic())  # A copy has no forecast.
    done = fms_opt.export(route, tmp_path / "r.json", max_waypoints=least_points(route, tmp_path))
    assert "mean winds" in done.thinning.flown_through
    assert done.thinning.cost_kg - done.thinning.extra_cost_kg == pytest.approx(route.cost_kg, 1e-3)
    assert fms_opt.read_route(tmp_path / "r.json") == done.route


def test_points_on_a_geodesic_go_at_no_cost_and_long_legs_can_be_thinned_again(tmp_path):
    route = fms_opt.plan("YYZ", "AMS", mass=120_000, levels=350)
    once = fms_opt.export(route, tmp_path / "r.json", max_waypoints=4)
    assert abs(once.thinning.extra_cost_kg) < 0.1
    twice = fms_opt.export(tmp_path / "r.json", tmp_path / "r.fms", max_waypoints=2).route
    assert len(twice.waypoints) == 2
    end = refly(twice, calm, Aircraft("A313"))[-1]
    assert twice.fuel_kg == pytest.approx(120_000 - end.mass_kg, rel=5e-4)


def test_the_sharpest_corner_is_kept():
    route = made_up([(0, 0), (0.3, 2), (0.1, 4), (-1, 6), (-0.4, 8), (0, 10)])
    assert choose_waypoints(route, 3) == [0, 3, 5]


@pytest.mark.parametrize("limits", [{}, {"min_level": 340, "end": "2000-01-01T05:00Z"}])
def test_no_shortcut_enters_a_closed_area(limits, tmp_path):
    box = shapely.box(-32, 47, -28, 53)
    feature = {"type": "Feature", "properties": limits, "geometry": box.__geo_interface__}
    (tmp_path / "areas.json").write_text(json.dumps(feature))
    route = fms_opt.plan(
        "50,-50", "50,-10", levels=350, mass=110_000, avoid=tmp_path / "areas.json"
    )
    for most in range(least_points(route, tmp_path), 8):
        points = fms_opt.export(route, tmp_path / "r.gpx", max_waypoints=most).route.waypoints
        assert 2 < len(points) <= most
        for a, b in itertools.pairwise(points):
            lons, lats = np.array(WGS84.npts(a.lon, a.lat, b.lon, b.lat, 2000)).T
            assert not shapely.contains_xy(box, lons, lats).any()


def test_rounding_into_a_closed_area_has_a_notice(tmp_path):
    area = Area("range", ((tuple(shapely.box(0.4, -1, 0.6, 0.002).exterior.coords),),))
    route = replace(made_up([(0.008, 0), (0.008, 1)]), areas=(area,))
    (notice,) = fms_opt.export(route, [tmp_path / "r.icao", tmp_path / "r.fms"]).notices
    assert "r.icao" in notice and "'range'" in notice


def test_a_required_time_that_thinning_loses_has_a_notice():
    flight = "plan YYZ AMS --weather demo --mass 120000 --levels 350 --mach 0.79-0.80 --json"
    arrive = run(flight).json["waypoints"][-1]["time"]
    timed = f"{flight} --arrive {arrive} --mach-penalty 1000 --max-waypoints 4"
    route = run(timed).json
    assert route["arrival"]["late_s"] > 30
    assert "misses the required time" in route["notices"][-1]


def test_a_replanned_route_is_thinned_from_its_own_mass_and_time(tmp_path):
    run(f"prepare {FLIGHT} --weather demo -o", tmp_path)
    line = "51N040W --level 360 --mass 113000 --time 2000-01-01T02:45Z"
    arguments = [tmp_path, *line.split(), "--json"]
    full, thinned = (
        run("replan", *arguments, *more).json for more in ([], ["--max-waypoints", 10])
    )
    assert len(thinned["waypoints"]) < len(full["waypoints"])
    assert [thinned["waypoints"][0][key] for key in ("time", "mass_kg")] == [
        "2000-01-01T02:45:00Z",
        113_000,
    ]
    assert thinned["fuel_kg"] == pytest.approx(full["fuel_kg"], rel=2e-3)
