"""Closed areas, checked by dense sampling and a point-in-polygon test of our own."""

import json
import math
import random

import numpy as np
import pytest

import fms_opt
from fms_opt.nav.areas import read_areas, unread_notices
from tests.nav.polygons import box, feature, inside, samples
from tests.reference.flight import WGS84
from tests.running import run

OPTIONS = {"mass": 110_000, "levels": "330-380", "start_level": 350}


@pytest.fixture
def write(tmp_path):
    def write(*features):
        path = tmp_path / "areas.geojson"
        path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
        return path

    return write


def star(rng, lon, lat):
    """A simple polygon around a point: anything from a blob to a needle."""
    count, turn = rng.randint(4, 9), rng.uniform(0, math.pi)
    long_deg, thin = rng.uniform(0.2, 1.5), rng.choice([1, 0.2, 0.01])
    ring = []
    for i in range(count):
        angle, radius = 2 * math.pi * (i + rng.uniform(0, 0.6)) / count, rng.uniform(0.3, 1)
        a, b = long_deg * radius * math.cos(angle), long_deg * thin * radius * math.sin(angle)
        x, y = a * math.cos(turn) - b * math.sin(turn), a * math.sin(turn) + b * math.cos(turn)
        ring.append([(lon + x + 180) % 360 - 180, min(lat + y, 89.9)])
    return [*ring, ring[0]]


@pytest.mark.parametrize("seed", range(30))
def test_no_point_of_a_route_is_inside_a_random_area(write, seed):
    rng = random.Random(seed)
    ends = [
        ((45, -60), (52, -20)),
        ((40, 163), (48, -163)),
        ((-20, -170), (-35, 165)),
        ((74, -90), (77, 30)),
    ][seed % 4]
    free = fms_opt.plan(*ends, weather="demo", **OPTIONS)
    track = samples(free)
    areas = []
    for _ in range(4):
        lon, lat, level, time_s = track[int(len(track) * rng.uniform(0.25, 0.75))]
        low, high = rng.choice([(0, 999), (level - 4, level + 14), (0, level + 1)])
        first_s, last_s = rng.choice([(0, 80_000), (time_s - 200, time_s + 200)])
        areas.append((star(rng, lon, lat), round(low), round(high), round(first_s), round(last_s)))

    def trespasses(points):
        level, time_s = points[:, 2], points[:, 3]
        return sum(
            (
                inside(points, ring)
                & (low <= level)
                & (level <= high)
                & (t0 <= time_s)
                & (time_s <= t1)
            ).sum()
            for ring, low, high, t0, t1 in areas
        )

    def clock(time_s):
        return f"2000-01-01T{time_s // 3600:02}:{time_s // 60 % 60:02}:{time_s % 60:02}Z"

    path = write(
        *(
            feature(ring, min_level=low, max_level=high, start=clock(t0), end=clock(t1))
            for ring, low, high, t0, t1 in areas
        )
    )
    assert trespasses(track) > 0
    assert trespasses(samples(fms_opt.plan(*ends, weather="demo", avoid=path, **OPTIONS))) == 0


def equator(avoid, **options):
    return fms_opt.plan((0, 0), (0, 20), **OPTIONS | {"avoid": avoid} | options)


def test_a_sliver_between_waypoints_and_sub_segments_is_avoided(write):
    route = equator(write(feature(box(10.77, -0.2, 10.77001, 0.2))))
    points = samples(route)
    assert abs(np.interp(10.77, points[:, 0], points[:, 1])) > 0.2


def test_the_geodesic_is_tested_and_not_the_straight_line_on_the_map(write):
    lon, lat = WGS84.npts(0, 80, 14, 80, 1)[0]
    assert lat > 80.07
    flight = {"corridor": 0, **OPTIONS}
    assert fms_opt.plan(
        (80, 0), (80, 14), avoid=write(feature(box(6.9, 79.99, 7.1, 80.01))), **flight
    )
    with pytest.raises(fms_opt.NoRouteError):
        tiny = box(lon - 1e-4, lat - 1e-4, lon + 1e-4, lat + 1e-4)
        fms_opt.plan((80, 0), (80, 14), avoid=write(feature(tiny)), **flight)


def test_a_hole_is_open_across_the_date_line_too(write):
    outline, hole = box(160, -20, -160, 20), box(-179, -1, -165, 1)
    ends = (0, -178), (0, -166)
    assert fms_opt.plan(*ends, avoid=write(feature(outline, hole)), **OPTIONS).distance_nm < 722
    with pytest.raises(fms_opt.NoRouteError):
        fms_opt.plan(*ends, avoid=write(feature(outline)), **OPTIONS)


def test_three_ways_to_cross_the_date_line_agree(write):
    halves = [[box(179, -1, 180, 2)], [box(-180, -1, -179, 2)]]
    forms = [
        feature(box(179, -1, -179, 2)),
        feature(box(179, -1, 181, 2)),
        {"type": "MultiPolygon", "coordinates": halves},
    ]
    routes = [fms_opt.plan((0, 170), (0, -170), avoid=write(form), **OPTIONS) for form in forms]
    assert len({route.digest for route in routes}) == 1
    assert min(point.lat for point in routes[0].waypoints) < -1


@pytest.mark.parametrize("cap", [[[0, 88], [120, 88], [-120, 88], [0, 88]], box(-180, 88, 180, 90)])
def test_a_cap_over_the_pole(write, cap):
    route = fms_opt.plan((75, 10), (75, -170), avoid=write(feature(cap)), **OPTIONS)
    assert 87 < samples(route)[:, 1].max() < 88


def test_levels_and_times_limit_a_closure(write):
    wall, free = box(9, -30, 11, 30), equator(None)
    assert equator(write(feature(wall, max_level=320))).digest == free.digest
    assert equator(write(feature(wall, start="2000-01-01T02:00Z"))).digest == free.digest
    assert equator(write(feature(wall, end="2000-01-01T00:30Z"))).digest == free.digest
    points = samples(equator(write(feature(wall, **{"Min FL": "FL345"}))))
    assert points[inside(points, wall), 2].max() <= 340


def test_a_band_between_two_levels_closes_the_steps_through_it(write):
    assert equator(None).waypoints[-1].flight_level > 350
    route = equator(write(feature(box(-5, -30, 25, 30), min_level=353, max_level=357)))
    assert {point.flight_level for point in route.waypoints} == {350}


def test_the_areas_that_close_the_way_are_named(write):
    harmless = feature(box(4, -0.1, 4.1, 0.1), name="Buoy")
    north, south = (
        feature(box(9, 0, 11, 30), name="North"),
        feature(box(9, -30, 11, 0), name="South"),
    )
    result = run("plan 0,0 0,20 --graph paper --avoid", write(north, harmless, south))
    assert result.failed(3, "areas 'North', 'South'", "--avoid")
    assert "Buoy" not in result.err
    assert run("plan 0,0 0,20 --avoid", write(harmless, feature(box(19, -1, 21, 1)))).failed(
        3, "'area 2'"
    )


def test_a_limit_that_is_not_understood_is_announced_and_closes_more(write):
    route = equator(write(feature(box(9, -1, 11, 1), upperLimit=3000)))
    assert max(abs(point.lat) for point in route.waypoints) > 1
    assert any("upperLimit" in notice for notice in route.notices)


SQUARE = box(9, -1, 11, 1)


@pytest.mark.parametrize(
    ("area", "named"),
    [
        (feature(SQUARE, base=10_000, top=20_000), "base, top"),
        (feature(SQUARE, obergrenze="FL200", bis="02.01.2000"), "obergrenze, bis"),
        (feature(SQUARE, hi=200, fill="#001122", **{"stroke-width": 2}), "hi"),
        (feature(SQUARE, vertical={"max": 200}, enabled=False), "vertical, enabled"),
        (feature(SQUARE, max_level=300, uom="m"), "uom"),
        (feature(SQUARE, top="2000 ft AGL"), "top"),
        (feature(SQUARE) | {"when": {"end": "1999"}}, "when"),
        (feature([[*point, 6000] for point in SQUARE]), "heights in the coordinates"),
    ],
)
def test_whatever_may_be_a_limit_is_named(write, area, named):
    (notice,) = unread_notices(read_areas(write(area)))
    assert f"the properties {named} are not understood" in notice


def test_no_areas_unread_limit_goes_unnamed(write):
    areas = [feature(SQUARE, **{f"limit_{number % 6}": 1}) for number in range(60)]
    notices = unread_notices(read_areas(write(*areas)))
    assert len(notices) == 4
    assert all(f"limit_{number}" in " ".join(notices) for number in range(6))


@pytest.mark.parametrize(
    "area",
    [
        feature(SQUARE, base="FL100", top="20,000 ft", validTimeFrom="2024-05-01T22:30Z"),
        feature(SQUARE, min_fl=100, max_fl=200, start="2024-05-01 18:30 EDT"),
        feature(SQUARE, min_fl=100, max_fl=200, start="2024-05-02T00:30", timezone="Europe/Paris"),
        feature(SQUARE) | {"min_level": 100, "max_level": 200, "start": "2024-05-01T22:30"},
    ],
)
def test_limits_that_leave_no_doubt_are_used(write, area):
    (read,) = read_areas(write(area))
    limits = (read.min_level, read.max_level, read.start, read.ignored)
    assert limits == (100, 200, "2024-05-01T22:30:00Z", ())


def test_overlapping_areas_are_refused_before_any_leg_is_followed(write, monkeypatch):
    areas = [feature(box(2, -12, 18 + number / 1000, -0.5)) for number in range(257)]
    assert equator(write(*areas[:256]), graph="paper").digest
    low = [area | {"properties": {"max_level": 100}} for area in areas]
    assert equator(write(*low), graph="paper").digest == equator(None, graph="paper").digest
    monkeypatch.setattr("fms_opt.preparer.graph.crossings._chords", None)
    with pytest.raises(fms_opt.InputError, match="a leg may touch 256 areas"):
        equator(write(*areas), graph="paper")


def test_any_number_of_areas_may_lie_under_a_thinned_route(write, tmp_path):
    route = equator(write(*[feature(box(2, -1, 18, 1), max_level=100)] * 257), graph="paper")
    fms_opt.export(route, tmp_path / "route.gpx", max_waypoints=5)
    assert (tmp_path / "route.gpx").exists()


def test_slivers_between_the_nodes_are_counted_too(write):
    slivers = [feature(box(10.77, -0.2, 10.77001, 0.2))] * 257
    with pytest.raises(fms_opt.InputError, match="a leg may touch 256 areas"):
        equator(write(*slivers), graph="paper")


@pytest.mark.parametrize(
    ("area", "cause"),
    [
        ({"type": "Point", "coordinates": [0, 0]}, "Point, which closes no area"),
        (feature(), "empty"),
        (feature(box(0, 0, 1, 1)[:4]), "not closed"),
        (feature(box(0, 100, 1, 101)), "in that order"),
        (feature([[0, 0], [1, "1"], [1, 0], [0, 0]]), "positions"),
        (feature([[0, 0], [1, math.nan], [1, 0], [0, 0]]), "positions"),
        (feature([[0, 0], [1, 1], [1, 0], [0, 1], [0, 0]]), "not a simple polygon"),
        (feature(box(0, 0, 1, 1), max_level=35_000), "not a flight level"),
        (feature(box(0, 0, 1, 1), min_level=360, max_level=350), "backward"),
        (feature(box(0, 0, 1, 1), min_level=300, min_fl=310), "differently"),
        (feature(box(0, 0, 1, 1), start="01/02/2024"), "ISO 8601"),
        (feature(SQUARE, min_level=300, **{"Min Level": 310}), "differently"),
        (feature(SQUARE, start="2024-05-01T18:30", tz="local"), "in the zone 'local'"),
        (feature(SQUARE) | {"crs": "EPSG:3857"}, "WGS-84"),
        (None, "missing"),
    ],
)
def test_a_bad_area_is_refused(write, area, cause):
    with pytest.raises(fms_opt.InputError, match=f"areas.geojson: area 1.*{cause}"):
        read_areas(write(area))


@pytest.mark.parametrize(
    ("text", "cause"),
    [("", "JSON"), ("[" * 100_000, "JSON"), ("[]", "GeoJSON"), ('{"crs": "EPSG:3857"}', "WGS-84")],
    ids=["empty", "deep", "list", "projected"],
)
def test_a_bad_file_is_refused(tmp_path, text, cause):
    (tmp_path / "a.json").write_text(text)
    with pytest.raises(fms_opt.InputError, match=cause):
        read_areas(tmp_path / "a.json")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_any_usual_encoding(tmp_path, encoding):
    text = json.dumps(feature(box(0, 0, 1, 1), name="Zone réservée"), ensure_ascii=False)
    (tmp_path / "a.json").write_text(text, encoding)
    assert read_areas(tmp_path / "a.json")[0].name == "Zone réservée"


def test_the_areas_of_several_files_all_count(write, tmp_path):
    wall = write(feature(box(9, -30, 11, 30), name="Wall")).rename(tmp_path / "wall.json")
    buoy = write(feature(box(4, -0.1, 4.1, 0.1)))
    for first, second in ((wall, buoy), (buoy, wall)):
        assert run("plan 0,0 0,20 --avoid", first, "--avoid", second).failed(3, "'Wall'")


def test_too_many_outlines_are_refused_before_the_next_file_is_opened(write, monkeypatch):
    path = write(feature(box(9, -1, 11, 1)))
    monkeypatch.setattr("fms_opt._core.MAX_NOTES_BYTES", 250)  # Room for one such area.
    done = run("plan 0,0 0,20 --avoid", path, "--avoid", path, "--avoid", "missing.geojson")
    assert done.failed(2, "250 bytes of outlines")


def test_a_closure_that_ends_on_a_date_lasts_through_it(write):
    with pytest.raises(fms_opt.NoRouteError):
        equator(write(feature(box(9, -30, 11, 30), start="2000-01-01", end="2000-01-01")))


def test_an_area_that_closes_nothing_is_announced(write):
    path = write(
        feature(box(9, -1, 11, 1), name="Next year", start="2001-01-01"),
        feature(box(9, -1, 11, 1), name="Low", max_level=45),
        feature(box(-1, 49, 1, 51), name="Far"),
        feature(box(4, -1, 5, 1), name="In the way"),
    )
    assert equator(path).notices[:2] == (
        "Outside the searched lanes or levels: 'Low', 'Far'.",
        "Not closed during this flight: 'Next year'.",
    )


def test_a_detour_that_the_fuel_cannot_pay_for_names_both(write):
    fuel_kg = equator(None).fuel_kg + 20
    with pytest.raises(fms_opt.NoRouteError, match=r"'Range' with the limit of .* raise --fuel"):
        equator(write(feature(box(9, -2, 11, 2), name="Range")), fuel=fuel_kg)
