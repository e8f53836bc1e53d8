"""Ways in which generated routes have failed, from public bug reports on simulators and add-ons.

Two have no test here. A decimal comma cuts off fractions (14): test_positions.py writes under
de_DE. An add-on refuses a file name of over 10 characters (15): the user names the file.
"""

import itertools
import re
from dataclasses import replace

import pytest

import fms_opt
from tests.running import run
from tests.writers.readers import READERS, assert_positions, free_points, read_back, written
from tests.writers.routes import (
    atlantic,
    expected_points,
    fixes_of_2013,
    made_up,
    nm_along,
    nm_between,
    pacific,
    steps,
)

WITH_IDENTS = [format for format in READERS if format not in ("scn", "icao", "route", "arinc702a")]
ON_THE_GRID = [(30, -157), (40, -156), (50.5, -155)]


def renamed(route, idents):
    points = (replace(p, ident=ident) for p, ident in zip(route.waypoints, idents, strict=True))
    return replace(route, waypoints=tuple(points))


@pytest.mark.parametrize("format", WITH_IDENTS)
def test_1_a_whole_degree_is_a_free_point_and_no_name_to_look_up(format, tmp_path):
    """A name such as 30N157W is not in a simulator's database."""
    points = read_back(made_up(ON_THE_GRID), format, tmp_path)
    assert [point[:3] for point in points] == [
        (*at, f"OPT0{i}") for i, at in enumerate(ON_THE_GRID)
    ]


def test_2_field_15_has_whole_degrees_where_it_can_and_never_seconds(tmp_path):
    """Some importers refuse minutes or seconds."""
    field = written(made_up([*ON_THE_GRID, (55.26, -150.01)]), "icao", tmp_path)
    assert field == b"M080F350 DCT 30N157W 40N156W 5030N15500W 5516N15001W DCT\n"


@pytest.mark.parametrize("format", READERS)
def test_3_the_count_and_the_distance_are_those_of_the_file(format, tmp_path):
    """Simulators skip free points in silence."""
    (summary,) = fms_opt.export(atlantic(), tmp_path / "route", format=format).files
    content = (tmp_path / "route").read_bytes()
    points, stops = free_points(content, format), READERS[format][0](content)
    assert summary.points == len(points)
    assert summary.distance_nm == pytest.approx(nm_along(points), abs=0.006)
    if len(stops) > len(points):
        assert summary.distance_with_airports_nm == pytest.approx(nm_along(stops), abs=0.006)


@pytest.mark.parametrize("format", WITH_IDENTS)
def test_4_idents_are_unique_and_five_characters_long_however_many(format, tmp_path):
    """Long idents lose their route line."""
    route = made_up([(0, i / 2) for i in range(120)], [350, 360] * 60)
    done = fms_opt.export(route, tmp_path / "route", format=format)
    idents = [point.ident for point in free_points((tmp_path / "route").read_bytes(), format)]
    assert len(set(idents)) == len(idents) == 120 + 119
    assert all(re.fullmatch(r"[A-Z]{2}\d{3}", ident) for ident in idents)
    assert any("--max-waypoints 98" in notice for notice in done.notices)


@pytest.mark.parametrize(
    "ident", ["OPT00", "LVL01", "OPT011", "DOGAL", "5050N", "H5050", "TOC", ""]
)
def test_5_idents_that_repeat_or_look_like_fixes_are_replaced(ident, tmp_path):
    """Equal idents merge, or resolve to real fixes."""
    route = renamed(made_up(ON_THE_GRID, [350, 370, 370]), ["OPT00", ident, "OPT09"])
    done = fms_opt.export(route, tmp_path / "route.fms")
    points = free_points((tmp_path / "route.fms").read_bytes(), "fms")
    assert [point.ident for point in points] == ["OPT00", "LVL01", "OPT01", "OPT02"]
    assert "renamed" in done.notices[0]


def test_5_real_fixes_have_the_shape_of_our_idents_but_none_has_their_names():
    idents = [row.split()[2] for row in fixes_of_2013() if len(row.split()) == 3]
    assert sum(bool(re.fullmatch(r"[A-Z]{3}\d\d", ident)) for ident in idents) == 14_710
    assert [ident for ident in idents if re.fullmatch(r"(OP[T\d]|LV[L\d])\d\d", ident)] == []


@pytest.mark.parametrize("ends", [("NRT", "SFO"), ("SFO", "NRT")])
def test_6_the_leg_over_the_date_line_is_short_both_ways_even_when_thinned(ends, tmp_path):
    """A leg over 180 degrees has been flown the long way round."""
    route = pacific(*ends)
    thinned = fms_opt.export(route, tmp_path / "r.json", max_waypoints=4 + 2 * len(steps(route)))
    for each in (route, thinned.route):
        for format, (_, resolution_deg) in READERS.items():
            points = read_back(each, format, tmp_path)
            assert_positions(points, expected_points(each), resolution_deg)
            legs = itertools.pairwise(points)
            (crossing,) = [leg for leg in legs if abs(leg[0].lon - leg[1].lon) > 180]
            assert nm_between(*crossing) < 160


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("lats", [(88, 90, 88), (90, 88, 86), (86, 88, 89.99)])
def test_7_no_point_is_at_a_pole_and_a_polar_route_has_a_notice(sign, lats, tmp_path):
    """An aircraft circles a point at the pole."""
    lons = (10, 10, -170 if lats[1] == 90 else 10)
    route = made_up([(sign * lat, lon) for lat, lon in zip(lats, lons, strict=True)])
    done = fms_opt.export(route, tmp_path / "route.fms")
    points = free_points((tmp_path / "route.fms").read_bytes(), "fms")
    assert 89.85 < max(abs(point.lat) for point in points) < 89.95
    assert {point.lon for point in points} <= {10, -170}  # Still on the route.
    assert "polar" in done.notices[0] and "moved 6 NM" in done.notices[1]


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("icao", " 44N010W "),
        ("arinc702a", ":N44000W010000.."),
        ("arinc424", " N44000000W010000000 "),
        ("pln", ">N44° 0' 0.00\",W10° 0' 0.00\",+035000.00<"),
    ],
)
def test_8_sixty_minutes_carry_into_the_degree(format, text, tmp_path):
    """43.99976 degrees has been written as 43 degrees and 60.0 minutes."""
    assert text in written(made_up([(43.9999999, -9.9999999), (45, 0)]), format, tmp_path).decode()


def test_9_the_uplink_has_tenths_of_minutes(tmp_path):
    """Tenths of minutes have been read as decimal degrees."""
    route = made_up([(37 + 14.8 / 60, -79 - 13.8 / 60), (-5.05, 5.005)])
    assert b":F:N37148W079138..S05030E005003" in written(route, "arinc702a", tmp_path)


@pytest.mark.parametrize("format", READERS)
def test_10_a_switch_leaves_the_constraints_out(format, tmp_path):
    """Altitudes override the crew's cruise level."""
    points = read_back(atlantic(), format, tmp_path, no_altitudes=True)
    with_level = [point for point in points if point.level]
    kept = dict.fromkeys(("icao", "csv", "simbrief", "simbrief-json"), points) | {"scn": points[:1]}
    assert with_level == kept.get(format, [])


def test_11_an_export_prints_the_steps_to_type_in(tmp_path):
    """Some avionics ignore altitudes."""
    fms_opt.export(atlantic(), tmp_path / "route.json")
    out = run("export", tmp_path / "route.json", "-o", tmp_path / "route.fpl").out
    rows = re.findall(r"^(?:climb|descent) +(\w+) +FL\d+ +FL(\d+) .* (\S+) +(\S+)$", out, re.M)
    assert rows == [
        (point.ident, str(level), f"{point.lat:.3f}", f"{point.lon:.3f}")
        for point, level in steps(atlantic())
    ]


@pytest.mark.parametrize(
    ("format", "spelled"),
    [("icao", "5030N03015W"), ("route", "5030N03015W"), ("arinc702a", "N50300W030150")],
)
def test_11_a_file_without_idents_says_where_its_steps_begin(format, spelled, tmp_path):
    route = made_up([(50, -40), (50.5, -30.25), (51, -20)], [350, 350, 370])
    (file,) = fms_opt.export(route, tmp_path / "route", format=format).files
    assert f"OPT01 is {spelled} (to FL370)" in file.notices[0]
    assert spelled in (tmp_path / "route").read_text()


@pytest.mark.parametrize(("count", "warned"), [(4, False), (5, True)])
def test_12_a_fifth_step_has_a_notice(count, warned, tmp_path):
    """Some FMSs keep only four steps."""
    route = made_up([(0, i) for i in range(count + 1)], list(range(300, 301 + 10 * count, 10)))
    notices = fms_opt.export(route, tmp_path / "route.fms").notices
    assert any("--max-steps 4" in notice for notice in notices) == warned


@pytest.mark.parametrize("format", READERS)
def test_13_a_pln_has_its_mark_and_degree_sign_and_the_rest_is_ascii(format, tmp_path):
    """A .pln has failed for lack of its byte-order mark or its degree sign."""
    content = written(atlantic(), format, tmp_path, name="Zürich → 東京", to_airport="GRU")
    if format in ("pln", "fsx", "msfs2024"):
        assert content.startswith(b"\xef\xbb\xbf<?xml") and "° ".encode() in content
        assert b"&quot;" not in content and content.count(b"\n") == content.count(b"\r\n")
    else:
        assert content.isascii()


@pytest.mark.parametrize("damage", [{"icao": "EH AM"}, {"icao": ""}, {"elevation_ft": 1e9}])
def test_16_no_bad_row_is_written(damage, tmp_path):
    """One bad row loses the whole file."""
    route = replace(atlantic(), destination=replace(atlantic().destination, **damage))
    with pytest.raises(fms_opt.InputError, match="--to-airport"):
        written(route, "fms", tmp_path)
    assert list(tmp_path.iterdir()) == []
