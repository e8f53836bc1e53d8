"""Flying a filed plan: its fixes, its steps, its shortcuts, and what it is set beside."""

import csv

import pytest

import fms_opt
from fms_opt.errors import InputError
from fms_opt.nav.plans import read_plan
from tests.nav.samples import END, FIXES, START, TRUNK, airway, idents, length_nm, write_xplane
from tests.running import run

ZIGZAG = "00N002E 01N004E 00N006E 02S009E 00N012E 00N013E"


def along(route, start=START, end=END, **options):
    return fms_opt.plan(start, end, route=route, **{"graph": "paper"} | options)


def test_a_plan_on_the_geodesic_costs_what_the_geodesic_does():
    options = {"levels": 350, "weather": "demo"}
    free = fms_opt.plan((50, 0), (20, 0), graph="paper", corridor=0, **options)
    route = along("49N000E 4858N00000E 35N000E 21N000E", (50, 0), (20, 0), **options)
    assert route.fuel_kg == pytest.approx(free.fuel_kg, rel=3e-4)
    assert route.time_s == pytest.approx(free.time_s, rel=1e-4)
    # Legs of 2 NM and of over 800 NM are each one leg.
    lengths_nm = [point.leg.length_nm for point in route.waypoints[:-1]]
    assert lengths_nm == pytest.approx([60.05, 2.0, 837.6, 837.6, 59.78], abs=0.8)
    assert [point.via for point in route.waypoints] == [None, *["DCT"] * 5]


def test_steps_start_only_at_fixes():
    route = along("00N020E 00N040E", end=(0, 60), start_level=310)
    assert [point.ident for point in route.waypoints] == ["OPT00", "00N020E", "00N040E", "OPT03"]
    assert [point.flight_level for point in route.waypoints] == [310, 330, 350, 370]


def test_the_cruise_is_cut_from_the_plan_and_every_fix_is_kept():
    route = along(
        "00N000E 00N001E " + ZIGZAG.replace("00N006E", "00N006E 00N006E") + " 00N015E",
        climb_distance=150,
        descent_distance=130,
    )
    assert (
        idents(route)
        == "00N000E 00N001E " + ZIGZAG.replace("00N006E", "00N006E 00N006E") + " 00N015E"
    )
    indices = [fix.waypoint_index for fix in route.routing.fixes]
    assert indices == [None, None, None, 1, 2, 2, 3, 4, None, None]
    first, last = ((point.lat, point.lon) for point in route.waypoints[:: len(route.waypoints) - 1])
    assert length_nm(START, (0, 2), first) == pytest.approx(150, abs=1e-3)
    assert length_nm(last, END) == pytest.approx(130, abs=1e-3)


def test_a_plan_may_start_at_its_first_fix_and_come_back():
    route = along("00N000E 03N000E 00N003E 00N000E", end=START)
    assert [point.ident for point in route.waypoints] == idents(route).split()
    assert route.distance_nm == pytest.approx(length_nm(START, (3, 0), (0, 3), START), abs=1e-3)
    assert "No free optimum" in route.notices[-1]


def test_our_own_file_as_the_plan_repeats_no_ident_and_saves_nothing(tmp_path):
    flight = "plan JFK LHR --weather demo --aircraft B789 --takeoff-mass 200t"
    assert run(flight, "-o", tmp_path / "own.fms").status == 0
    line = (flight, "--route", tmp_path / "own.fms")
    names = [point["ident"] for point in run(*line, "--json").json["waypoints"]]
    assert names[:2] == ["OPU00", "OPT00"]
    assert len(set(names)) == len(names)
    assert "the free optimum would save nothing" in run(*line).text


def test_each_shortcut_saves_what_a_plan_without_its_fixes_does():
    options = {"levels": 350, "weather": "demo"}
    filed, route = along(ZIGZAG, **options), along(ZIGZAG, max_direct=370, **options)
    shortcuts = route.routing.shortcuts
    assert [(s.from_ident, s.skipped, s.to_ident) for s in shortcuts] == [
        ("00N002E", ("01N004E",), "00N006E"),
        ("00N006E", ("02S009E",), "00N012E"),
    ]
    for shortcut in shortcuts:
        alone = along(ZIGZAG.replace(shortcut.skipped[0], ""), **options)
        assert shortcut.saving_kg == pytest.approx(filed.cost_kg - alone.cost_kg, abs=0.01)
        assert shortcut.saving_nm == pytest.approx(filed.distance_nm - alone.distance_nm, abs=0.01)
    assert (route.reference.name, route.reference.cost_kg) == ("filed plan", filed.cost_kg)
    assert [fix.filed_index for fix in route.routing.fixes] == [0, 2, 4, 5]
    assert "02S009E" in idents(along(ZIGZAG, max_direct=360, **options))
    text = run(
        "plan 0,0 0,15 --graph paper --max-direct 370 --levels 350 --weather demo --route", ZIGZAG
    ).text
    assert f" {shortcuts[1].saving_kg:,.0f}  02S009E" in text


def test_a_straight_plan_has_no_shortcut():
    route = along("00N002E 00N004E 00N006E", max_direct=500)
    assert idents(route) == "00N002E 00N004E 00N006E"
    assert "No shortcut" in route.notices[-1]


def test_the_free_optimum_is_the_same_command_without_the_plan(tmp_path):
    options = {"weather": "demo", "graph": "paper", "cost_index": 40}
    route = fms_opt.plan("EGLL", "KJFK", route="51N020W 51N050W", **options)
    free, shown = fms_opt.plan("EGLL", "KJFK", **options), route.routing.free_optimum
    assert (shown.fuel_kg, shown.time_s, shown.cost_kg) == (free.fuel_kg, free.time_s, free.cost_kg)
    net_kg = [r.cost_kg - r.height_credit_kg for r in (route, free)]
    assert shown.saving_kg == pytest.approx(net_kg[0] - net_kg[1], abs=0.01)

    fms_opt.prepare("EGLL", "KJFK", tmp_path, route="51N020W 51N050W", **options)
    run("solve", tmp_path, "-o", tmp_path / "route.json").text  # noqa: B018
    assert fms_opt.read_route(tmp_path / "route.json") == route


def test_published_levels_are_kept_unless_they_leave_no_way(tmp_path):
    def fly(top, **options):
        folder = write_xplane(tmp_path, TRUNK + airway("M1", "CHARL BRAVO ALPHA", top=top))
        route = along("ALPHA M1 CHARL", navdata=folder, start_level=350, **options)
        return route.waypoints[2].flight_level, str(route.notices)

    assert fly(330)[0] == 330
    level, notices = fly(330, climbs_only=True)
    assert level >= 350 and "are not kept" in notices
    level, notices = fly(180)
    assert level >= 350 and "published at none of the levels: M1" in notices


def test_a_one_way_airway_flown_backward_is_told(tmp_path):
    folder = write_xplane(tmp_path, airway("M1", "CHARL BRAVO ALPHA", "F"))
    assert "against a one-way airway: M1 to BRAVO" in str(
        along("ALPHA M1 CHARL", navdata=folder).notices
    )


def test_a_plan_as_the_reference(tmp_path):
    (tmp_path / "route.txt").write_text("WESTA T1 ALPHA\nS1 CHARL T2 EASTA\n")
    options = {"navdata": write_xplane(tmp_path / "data"), "levels": 350, "graph": "wide"}
    filed = along(tmp_path / "route.txt", **options)
    for reference in (tmp_path / "route.txt", "ALPHA S1 CHARL"):
        route = fms_opt.plan(START, END, reference=reference, **options)
        assert (route.routing, route.reference.name) == (None, "filed plan")
        assert route.reference.cost_kg == pytest.approx(filed.cost_kg, rel=3e-4)
        assert FIXES["SOUTH"] in [(p.lat, p.lon) for p in route.reference.waypoints]
        assert route.cost_kg < 0.98 * filed.cost_kg


def test_every_real_plan_is_flown_over_its_own_points(data):
    paths = [*data.glob("plans/*-*.*"), *data.glob("routes/*"), *data.glob("tracks/simbrief*")]
    plans = [(path, plan) for path in paths if (plan := read_plan(path.read_bytes(), path.name))]
    options = {"aircraft": "A359", "graph": "paper", "climb_distance": 20, "descent_distance": 20}
    refused = []
    for path, plan in plans:
        try:
            route = fms_opt.plan(plan.origin, plan.destination, route=path, **options)
        except InputError as error:
            assert "no coordinates" in str(error) and plan.fixes[0].ident in str(error)
            refused.append(path.name)
            continue
        flown, filed = (
            [(f.ident, f.via, f.lat, f.lon) for f in p.fixes] for p in (route.routing, plan)
        )
        assert flown == filed
        ends = [(airport.lat, airport.lon) for airport in (route.origin, route.destination)]
        whole_nm = length_nm(ends[0], *(fix[2:] for fix in filed), ends[1])
        assert route.distance_nm == pytest.approx(whole_nm - 40, abs=0.03)
        around = fms_opt.plan(plan.origin, plan.destination, reference=path, **options)
        assert around.reference.name in ("filed plan", "planned track")
    assert (len(plans), refused) == (14, ["EKRK-EGLC-msfs2024.pln"])


def test_a_batch_takes_plans_and_airways(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_xplane(tmp_path / "data")
    (tmp_path / "south.txt").write_text("ALPHA S1 CHARL")
    (tmp_path / "flights.csv").write_text(
        "from,to,route,graph,route name\n"
        "00N000E,00N015E,south.txt,paper,a\n"
        "00N000E,00N015E,ALPHA N1 CHARL,paper,b\n"
        "00N000E,00N015E,,airways,c\n"
        "00N000E,00N015E,ALPHA Q1 CHARL,paper,d\n"
    )
    fms_opt.batch("flights.csv", "results.csv", navdata="data", jobs=1)
    rows = list(csv.DictReader((tmp_path / "results.csv").read_text("utf-8-sig").splitlines()))
    wanted = [length_nm(START, (0, 3), (lat, 6), (0, 9), END) for lat in (-1.5, 1, 0)]
    assert [float(row["distance_nm"]) for row in rows[:3]] == pytest.approx(wanted, abs=0.06)
    assert "no airway Q1" in rows[3]["error"]
