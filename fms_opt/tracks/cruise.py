"""Finding the cruise in a track: its ends, its levels and its steps."""

import itertools
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fms_opt import progress
from fms_opt.errors import InputError
from fms_opt.nav.geodesy import Floats, Line
from fms_opt.nav.places import MIN_CRUISE_NM
from fms_opt.parse.times import format_time
from fms_opt.tracks.cleaning import clean
from fms_opt.tracks.points import PlannedCruise, Points, TrackOptions
from fms_opt.tracks.reading import read_points
from fms_opt.units import METRES_PER_NM

_LOWEST_LEVEL = 200
_LEVEL_BAND_FT = 150
_HELD_S = 120  # A level held for less is passed through.
_END_HELD_S = 300  # The least for the first and the last level.
_SURELY_CRUISE_S = 1200
_GAP_S = 600
_SEEN_S = 30  # Beside a gap, a whole level that is seen for this long may be held in the gap.
_CRUISING_FT, _STEPS_FT = 28_000, 4000
_LANDING_FT = 10_000
_SLOWEST_M_S = 75.0


class Step(NamedTuple):
    distance_m: float  # Where it starts, along the cruise.
    level: int


@dataclass(frozen=True, eq=False)
class Cruise:
    name: str  # The file's, without its folder.
    format: str
    planned: bool
    line: Line  # Every point kept, from the top of climb to the top of descent.
    start_s: int
    duration_s: float
    start_level: int
    steps: tuple[Step, ...]
    notices: tuple[str, ...]
    aircraft_type: str = ""  # As the file names it.
    plan: PlannedCruise | None = None


class _Hold(NamedTuple):
    """A level that the aircraft holds from one point of the track to another."""

    first: int
    last: int
    altitude_ft: float
    duration_s: float

    @property
    def level(self) -> int:
        return int((self.altitude_ft + 500) // 1000) * 10


def read_cruise(path: Path, options: TrackOptions) -> Cruise:
    with progress.step("Reading the track"):
        points = clean(read_points(path, options), str(path))
    whole = Line(points.lats, points.lons)
    distances_m = whole.distances_m
    notices = list(points.notices)
    if points.planned:
        found = [_planned_holds(points)]
    else:
        found = [_without_level_offs(holds) for holds in _flights(points, distances_m)]

    def length_m(holds: list[_Hold]) -> float:
        return float(distances_m[holds[-1].last] - distances_m[holds[0].first]) if holds else 0

    found = [holds for holds in found if length_m(holds) >= MIN_CRUISE_NM * METRES_PER_NM]
    if not found:
        raise InputError(
            f"{path}: has no cruise: no level from FL{_LOWEST_LEVEL} up is held for "
            f"{_END_HELD_S // 60} minutes and {MIN_CRUISE_NM} NM, and its top is "
            f"{points.altitudes_ft.max():,.0f} ft. Give another track, or its --altitude-unit."
        )
    holds = max(found, key=length_m)
    first, last = holds[0].first, holds[-1].last
    if len(found) > 1:
        notices.append(
            f"The track holds {len(found)} cruises. The longest is taken, from "
            f"{format_time(points.times_s[first])}."
        )
    cruise = points.only(slice(first, last + 1))
    line = whole.part(first, last)
    along_m = distances_m - distances_m[first]
    steps, step_notices = _steps(points, along_m, holds)
    notices += [*_gap_notices(cruise, line), *_rounding_notices(holds), *step_notices]
    return Cruise(
        name=path.name,
        format=points.format,
        planned=points.planned,
        line=line,
        start_s=round(cruise.times_s[0]),
        duration_s=float(cruise.times_s[-1] - cruise.times_s[0]),
        start_level=holds[0].level,
        steps=steps,
        notices=(
            *notices,
            *_excursion_notices(points, along_m, holds),
            *_left_out_notices(points, distances_m, first, last),
        ),
        aircraft_type=points.aircraft_type[:40],
        plan=points.plan,
    )


def _planned_holds(points: Points) -> list[_Hold]:
    """A planned step starts at the fix before the first one at the new level."""
    return [
        _Hold(max(index - 1, 0), index, altitude_ft, 0)
        for index, altitude_ft in enumerate(points.altitudes_ft.tolist())
    ]


def _holds(points: Points) -> list[_Hold]:
    altitudes_ft, times_s = points.altitudes_ft.tolist(), points.times_s.tolist()
    starts = [0]
    for index, altitude_ft in enumerate(altitudes_ft):
        if abs(altitude_ft - altitudes_ft[starts[-1]]) > _LEVEL_BAND_FT:
            starts.append(index)
    holds: list[_Hold] = []
    for first, end in itertools.pairwise([*starts, len(points)]):
        duration_s = times_s[end - 1] - times_s[first]
        if end - first == 1 and abs((altitudes_ft[first] + 500) % 1000 - 500) <= 50:
            # A lone position report at a whole level stands for the time around it.
            around_s = np.diff(times_s[max(first - 1, 0) : first + 2]).min()
            duration_s = around_s if around_s > _GAP_S else 0
        elif duration_s >= _SEEN_S:
            duration_s += _unseen_s(times_s, altitudes_ft, first, end - 1, duration_s)
        if duration_s >= _HELD_S:
            altitude_ft = float(np.median(altitudes_ft[first:end]))
            holds.append(_Hold(first, end - 1, altitude_ft, duration_s))
    return [hold for hold in holds if hold.level >= _LOWEST_LEVEL]


def _unseen_s(
    times_s: list[float], altitudes_ft: list[float], first: int, last: int, seen_s: float
) -> float:
    """Give a level half of each gap beside it, unless it may be a pause in the climb or descent."""
    altitude_ft = altitudes_ft[(first + last) // 2]
    if seen_s < _HELD_S and abs((altitude_ft + 500) % 1000 - 500) > 50:
        return 0
    return sum(
        abs(times_s[far] - times_s[near]) / 2
        for near, far in ((first, first - 1), (last, last + 1))
        if 0 <= far < len(times_s)
        and abs(times_s[far] - times_s[near]) > _GAP_S
        and altitude_ft + _LEVEL_BAND_FT >= min(_CRUISING_FT, altitudes_ft[far] - _STEPS_FT)
    )


def _flights(points: Points, distances_m: Floats) -> list[list[_Hold]]:
    """Find each flight's held levels. A flight ends in a descent, or by stopping in a gap."""
    gaps_s = np.diff(points.times_s)
    stopped = (gaps_s > _GAP_S) & (np.diff(distances_m) < _SLOWEST_M_S * gaps_s)
    breaks = np.append(True, stopped) | (points.altitudes_ft < _LANDING_FT)
    starts = np.searchsorted(points.times_s, points.flight_starts_s)
    breaks[starts[starts < len(points)]] = True
    flights = []
    for first, end in itertools.pairwise([*np.flatnonzero(breaks).tolist(), len(points)]):
        merged: list[_Hold] = []
        for found in _holds(points.only(slice(first, end))) if end - first > 1 else []:
            hold = found._replace(first=first + found.first, last=first + found.last)
            if merged and abs(merged[-1].altitude_ft - hold.altitude_ft) <= _LEVEL_BAND_FT:
                before = merged.pop()
                hold = max(before, hold, key=lambda part: part.duration_s)._replace(
                    first=before.first,
                    last=hold.last,
                    duration_s=before.duration_s + hold.duration_s,
                )
            merged.append(hold)
        flights.append(merged)
    return flights


def _without_level_offs(holds: list[_Hold]) -> list[_Hold]:
    """Leaves out the pauses of the climb and the descent: short, and well under the cruise."""
    longest_s = max((hold.duration_s for hold in holds), default=0)
    if longest_s < _END_HELD_S:
        return []
    sure = [i for i, h in enumerate(holds) if h.duration_s >= min(_SURELY_CRUISE_S, longest_s)]

    def outermost(end: int, beyond: range) -> int:
        lowest = holds[end].level - 20
        kept = (
            i for i in beyond if holds[i].duration_s >= _END_HELD_S and holds[i].level >= lowest
        )
        return next(kept, end)

    first = outermost(sure[0], range(sure[0]))
    return holds[first : outermost(sure[-1], range(len(holds) - 1, sure[-1], -1)) + 1]


def _steps(
    points: Points, distances_m: Floats, holds: list[_Hold]
) -> tuple[tuple[Step, ...], list[str]]:
    steps, notices = [], []
    for before, after in itertools.pairwise(holds):
        at_m = float(distances_m[before.last])
        if after.level != before.level:
            unseen_s = points.times_s[before.last + 1] - points.times_s[before.last]
            if unseen_s > _GAP_S and not points.planned:
                at_m = (at_m + float(distances_m[before.last + 1])) / 2
                notices.append(
                    f"The step from FL{before.level} to FL{after.level} lies in a gap, and is put "
                    f"at its middle, {at_m / METRES_PER_NM:,.0f} NM into the cruise."
                )
            steps.append(Step(at_m, after.level))
    return tuple(steps), notices


def _excursion_notices(points: Points, distances_m: Floats, holds: list[_Hold]) -> list[str]:
    """Report the furthest that the aircraft strays from its level, or from the two of a step."""
    spans = [(hold.first, hold.last + 1, hold, hold) for hold in holds]
    spans += [(a.last + 1, b.first, a, b) for a, b in itertools.pairwise(holds)]
    beyond_ft = np.zeros(len(points))
    for first, end, before, after in spans:
        passed_ft = points.altitudes_ft[first:end]
        low_ft, high_ft = sorted((before.altitude_ft, after.altitude_ft))
        beyond_ft[first:end] = np.maximum(low_ft - passed_ft, passed_ft - high_ft)
    if points.planned or beyond_ft.max() <= 500:
        return []
    return [
        "Excursions that hold no level are not flown. The largest is of "
        f"{beyond_ft.max():,.0f} ft, {distances_m[beyond_ft.argmax()] / METRES_PER_NM:,.0f} NM "
        "into the cruise."
    ]


def _left_out_notices(points: Points, distances_m: Floats, first: int, last: int) -> list[str]:
    """Report what lies before and after the cruise, and how much of that is in gaps."""
    lengths_nm = np.diff(distances_m) / METRES_PER_NM
    unseen_nm = lengths_nm * (np.diff(points.times_s) > _GAP_S)
    sides = [
        f"{lengths_nm[legs].sum():,.0f} NM {side} the cruise"
        + (f" ({unseen_nm[legs].sum():,.0f} NM in gaps)" if unseen_nm[legs].sum() >= 1 else "")
        for side, legs in (("before", slice(first)), ("after", slice(last, None)))
        if lengths_nm[legs].sum() >= 0.5
    ]
    whole = f"the track's {lengths_nm.sum():,.0f} NM"
    return [f"Left out of {whole}: {' and '.join(sides)}."] if sides else []


def _gap_notices(cruise: Points, line: Line) -> list[str]:
    gaps_s = np.diff(cruise.times_s)
    gaps = gaps_s > _GAP_S
    if cruise.planned or not gaps.any():
        return []
    count = "A gap in the cruise is" if gaps.sum() == 1 else f"{gaps.sum()} gaps in the cruise are"
    speeds_m_s = np.diff(line.distances_m) / gaps_s
    is_slow = not gaps.all() and speeds_m_s[gaps].min() < 0.7 * np.median(speeds_m_s[~gaps])
    doubt = " The aircraft is so slow there that it may have held or landed." if is_slow else ""
    return [
        f"{count} bridged along the geodesic: {gaps_s[gaps].sum() / 60:,.0f} minutes and "
        f"{np.diff(line.distances_m)[gaps].sum() / METRES_PER_NM:,.0f} NM.{doubt}"
    ]


def _rounding_notices(holds: list[_Hold]) -> list[str]:
    """Report the levels that are rounded by more than an altimeter's error."""
    off = {
        f"{round(hold.altitude_ft, -2):,.0f} ft to FL{hold.level}": None
        for hold in holds
        if abs(hold.altitude_ft - 100 * hold.level) > 75
    }
    more = f", and {len(off) - 5} more" if len(off) > 5 else ""
    return [f"Levels are rounded to 1000 ft: {', '.join(list(off)[:5])}{more}."] if off else []
