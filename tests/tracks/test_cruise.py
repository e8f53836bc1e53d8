import random

import numpy as np
import pytest

from fms_opt.errors import InputError
from fms_opt.nav.geodesy import Line, between
from fms_opt.preparer.flight.track_stages import flown_stages
from fms_opt.tracks.cruise import Cruise
from tests.tracks.samples import PROFILE, SPEED_M_S, as_csv, cruise_of, fixes, profile_of

CRUISE = ([(26, 340), (90, 360)], 160)
LENGTH_M = 134 * 60 * SPEED_M_S


@pytest.fixture
def find(tmp_path):
    return lambda rows: cruise_of(tmp_path, as_csv(rows))


def moved(rows, indices, lat=0, feet=0):
    return [
        (t, a + lat, o, f + feet) if i in indices else (t, a, o, f)
        for i, (t, a, o, f) in enumerate(rows)
    ]


@pytest.mark.parametrize("first_lon", [10, 170])
def test_the_cruise_leaves_out_level_offs(find, first_lon):
    cruise = find(fixes(first_lon=first_lon))
    assert profile_of(cruise) == CRUISE
    assert cruise.notices == (  # 185, 26 and 25 minutes at 240 m/s.
        "Left out of the track's 1,438 NM: 202 NM before the cruise and 194 NM after the cruise.",
    )
    assert cruise.line.length_m == pytest.approx(LENGTH_M, abs=1)


def test_points_are_sorted_and_repeats_and_blanks_dropped(find):
    rows = fixes()
    stale = [(rows[50][0] + late_s, *rows[50][1:]) for late_s in range(1, 50)]
    rows += [*rows[60:65], *stale, (rows[70][0] + 5, "", "", 34_000)]
    random.Random(1).shuffle(rows)
    cruise = find(rows)
    assert profile_of(cruise) == CRUISE
    assert "sorted" in cruise.notices[0]
    assert cruise.notices[1] == "Dropped from the track's 241 points: 1 incomplete, 54 repeated."


@pytest.mark.parametrize(
    ("indices", "change"),
    [
        ([0], {"lat": 30}),
        ([185], {"lat": 30}),
        ([50], {"lat": 3}),
        ([50], {"lat": 0.2}),  # Within reach of both its neighbours.
        (range(40, 60), {"lat": 40}),
        ([50, 52, 54], {"feet": 20_000}),
        ([50], {"feet": -34_000}),
        ([50], {"feet": 90_000}),
    ],
)
def test_spikes_are_dropped_and_nothing_else(find, indices, change):
    cruise = find(moved(fixes(), indices, **change))
    assert profile_of(cruise) == CRUISE
    assert cruise.line.length_m == pytest.approx(LENGTH_M, abs=1)
    assert f": {len(indices)} spikes." in cruise.notices[0]


def test_a_spike_after_a_gap_does_not_cost_the_points_behind_it(find):
    rows = moved(fixes(), [70], feet=15_000)
    cruise = find(rows[:40] + rows[70:])
    assert profile_of(cruise) == CRUISE
    assert ": 1 spikes." in cruise.notices[0]


def test_a_gap_is_bridged_and_a_step_in_it_put_at_its_middle(find):
    rows = fixes()
    cruise = find(rows[:61] + rows[140:])
    assert profile_of(cruise) == ([(26, 340), (100, 360)], 160)
    assert "80 minutes and 622 NM" in cruise.notices[0]
    assert "FL340 to FL360 lies in a gap" in cruise.notices[1]


@pytest.mark.parametrize("seen", [18, 3, 1])
@pytest.mark.parametrize("backward", [False, True])
def test_a_level_seen_briefly_beside_an_ocean_is_cruise(find, seen, backward):
    profile = [(0, 35_000), (100, 35_000), (104, 39_000), (300, 39_000)]
    if backward:
        profile = [(300 - minutes, feet) for minutes, feet in reversed(profile)]
    rows = fixes(profile)
    cruise = find(rows[:60] + rows[300 - seen :] if backward else rows[: seen + 1] + rows[240:])
    assert cruise.line.length_m == pytest.approx(300 * 60 * SPEED_M_S, abs=1)


def test_two_brief_levels_with_a_gap_between_are_a_cruise(find):
    rows = fixes([(0, 33_000), (50, 33_000), (60, 37_000), (200, 37_000)])
    assert profile_of(find(rows[:4] + rows[197:])) == ([(0, 330), (100, 370)], 200)


@pytest.mark.parametrize("lost_at", [9, 17])
def test_a_climb_that_ends_in_a_gap_is_left_out_with_a_notice(find, lost_at):
    rows = fixes()
    cruise = find(rows[: lost_at + 1] + rows[100:])
    assert profile_of(cruise) == ([(100, 360)], 160)
    unseen_nm = (100 - lost_at) * 60 * SPEED_M_S / 1852
    assert f"778 NM before the cruise ({unseen_nm:.0f} NM in gaps)" in cruise.notices[-1]


def test_a_gap_that_may_hide_a_landing_is_pointed_out(find):
    rows = fixes([(0, 35_000), (150, 35_000)])
    assert "landed" not in find(rows[:40] + rows[100:]).notices[0]
    assert "landed" in find(rows[:40] + [(t + 3600, *rest) for t, *rest in rows[100:]]).notices[0]


def test_a_zigzag_is_refused_after_little_work(find, monkeypatch):
    rows = fixes([(0, 35_000), (3000, 35_000)], lat=lambda minutes: minutes // 2 % 2 * 0.06)
    cruise, measured = find(rows), []
    monkeypatch.setattr(
        "fms_opt.preparer.flight.track_stages.between",
        lambda *ends: measured.append(max(map(np.size, ends))) or between(*ends),
    )
    with pytest.raises(InputError, match="over 1,024 legs"):
        flown_stages(cruise, 150)
    assert sum(measured) < 2 * 40 * len(rows)


def dense_cruise(north_deg):
    """200,000 points over 50 degrees of the equator, some of them moved north."""
    line = Line(north_deg(np.arange(200_000)), np.linspace(0, 50, 200_000))
    return Cruise("dense", "", False, line, 0, 0, 350, (), ())


def test_a_dense_track_keeps_a_turn_that_lies_between_the_sampled_points():
    cruise = dense_cruise(lambda index: np.maximum(0.1 - np.abs(index - 101_500) / 8000, 0))
    centre = flown_stages(cruise, 150).centre
    assert centre.lats.max() == pytest.approx(0.1)


def test_a_dense_track_has_a_leg_for_each_side_of_its_zigzag():
    cruise = dense_cruise(lambda index: np.abs((index + 1) % 1000 - 500) / 5000)
    assert len(flown_stages(cruise, 150).centre.lats) - 1 == 400


@pytest.mark.parametrize(
    ("north_deg", "stage_nm"),
    [(np.zeros_like, 2), (lambda index: np.abs(index % 300 - 150) / 1500, 150)],
    ids=["short stages", "many turns"],
)
def test_too_many_legs_are_refused_without_measuring_each_point(north_deg, stage_nm, monkeypatch):
    cruise, measured = dense_cruise(north_deg), []
    monkeypatch.setattr(
        "fms_opt.preparer.flight.track_stages.between",
        lambda *ends: measured.append(max(map(np.size, ends))) or between(*ends),
    )
    with pytest.raises(InputError, match="over 1,024 legs"):
        flown_stages(cruise, stage_nm)
    assert sum(measured) < 2 * len(cruise.line.lats)


def test_position_reports_far_apart_are_a_cruise(find):
    profile = [(0, 33_000), (40, 35_000), (80, 37_000), (120, 37_000)]
    assert profile_of(find(fixes(profile, 2400))) == ([(0, 330), (20, 350), (60, 370)], 120)


def test_rounded_levels_are_reported(find):
    cruise = find(fixes([(0, 34_400), (60, 34_400)]))
    assert profile_of(cruise) == ([(0, 340)], 60)
    assert "34,400 ft to FL340" in cruise.notices[0]


def test_an_excursion_is_reported(find):
    cruise = find(fixes([(0, 34_000), (30, 34_000), (32, 33_000), (34, 34_000), (60, 34_000)]))
    assert profile_of(cruise) == ([(0, 340)], 60)
    assert "largest is of 1,000 ft, 249 NM" in cruise.notices[0]


def test_of_two_flights_the_longer_is_taken(find):
    cruise = find(fixes([*PROFILE, (200, 31_000), (240, 31_000), (255, 0)]))
    assert profile_of(cruise) == CRUISE
    assert "2 cruises" in cruise.notices[0]


def test_two_aircraft_at_once_are_refused(find):
    other = [(t + 30, lat + 20, lon, ft) for t, lat, lon, ft in fixes()]
    with pytest.raises(InputError, match="no one aircraft"):
        find(fixes() + other)


@pytest.mark.parametrize("top", [[(10, 15_000), (60, 15_000)], [(20, 35_000), (23, 35_000)]])
def test_a_low_or_short_flight_has_no_cruise(find, top):
    with pytest.raises(InputError, match="has no cruise"):
        find(fixes([(0, 0), *top, (80, 0)]))


@pytest.mark.parametrize("stage_nm", [150, 70, 20])
def test_stages_fall_on_the_steps_and_the_turns(find, stage_nm):
    rows = fixes(lat=lambda minutes: max(minutes - 50, 0) * 0.03)
    cruise = find(rows)
    stages = flown_stages(cruise, stage_nm)
    centre = stages.centre
    assert np.diff(centre.distances_m).max() <= stage_nm * 1852 + 1
    assert centre.length_m == pytest.approx(cruise.line.length_m, rel=1e-5)
    step = stages.levels.count(340) - 1
    assert between(centre.lats[step], centre.lons[step], *rows[90][1:3])[1] < 1
    assert between(centre.lats, centre.lons, *rows[50][1:3])[1].min() < 1
    assert np.diff(centre.distances_m)[step] >= min(stage_nm, 60) * 1852 - 1


def test_a_big_step_is_split_and_reported(find):
    stages = flown_stages(find(fixes([(0, 31_000), (30, 31_000), (36, 36_000), (90, 36_000)])), 150)
    assert [level for level in stages.levels if 310 < level < 360] == [330, 350]
    assert "FL310 to FL360, 233 NM into the cruise, is flown as 3 steps" in stages.notices[0]
