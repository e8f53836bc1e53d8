"""Putting a track's points in order, and dropping those that the aircraft cannot have passed."""

import bisect
import itertools
import math
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fms_opt.errors import InputError
from fms_opt.nav.geodesy import EARTH_RADIUS_M, Flags, Floats, unit_vectors
from fms_opt.tracks.points import HIGHEST_FT, Points
from fms_opt.units import METRES_PER_NM

# Mach 0.9 in the strongest jet stream. Receivers' clocks disagree by seconds, hence the slack.
_FASTEST_M_S, _SLACK_M = 400.0, 5 * METRES_PER_NM
_STEEPEST_FT_S, _SLACK_FT = 100.0, 400.0
_DETOUR = 1.25
_MOST_SPIKES = 0.25


def clean(points: Points, source: str) -> Points:
    """Sort the points and drop the unusable ones, with notices of what was done."""
    total, notices = len(points), list(points.notices)
    dropped: dict[str, int] = {}

    def keep(good: Flags, why: str) -> None:
        nonlocal points
        dropped[why] = dropped.get(why, 0) + int((~good).sum())
        points = points.only(good)
        if len(points) < 2:
            raise InputError(
                f"{source}: fewer than two of its {total:,} points have a time, a position and an "
                "altitude of their own. Give the track of a flight."
            )

    columns = (points.times_s, points.lats, points.lons, points.altitudes_ft)
    for name, column in zip(("time", "latitude", "longitude", "altitude"), columns, strict=True):
        if total and not np.isfinite(column).any():
            raise InputError(
                f"{source}: none of its {total:,} points has a value for {name}. "
                "A track needs time, latitude, longitude and altitude."
            )
    keep(np.asarray(np.isfinite(columns).all(axis=0)), "incomplete")
    on_globe = (np.abs(points.lats) <= 90) & (points.lons >= -180) & (points.lons <= 360)
    if on_globe.mean() < 1 - _MOST_SPIKES:
        raise InputError(
            f"{source}: {(~on_globe).sum():,} positions are off the globe. Give decimal degrees, "
            "and see that latitude and longitude are not swapped."
        )
    keep(on_globe & (np.abs(points.altitudes_ft) <= HIGHEST_FT), "spikes")
    points = replace(points, lons=np.where(points.lons > 180, points.lons - 360, points.lons))
    if (np.diff(points.times_s) < 0).any():
        notices.append("The track's points were out of order, and are sorted by time.")
        points = points.only(np.argsort(points.times_s, kind="stable"))
    # OpenSky repeats the last known position for minutes after it loses an aircraft.
    moved = (np.diff(points.lats) != 0) | (np.diff(points.lons) != 0)
    keep(np.append(True, moved), "repeated")
    if not points.planned:
        keep(np.append(True, np.diff(points.times_s) > 0), "repeated")
        starts = np.searchsorted(points.times_s, points.flight_starts_s).tolist()
        spans = itertools.pairwise(sorted({0, *starts, len(points)}))
        flyable = np.concatenate([_longest_flyable(points.only(slice(*span))) for span in spans])
        if flyable.mean() < 1 - _MOST_SPIKES:
            raise InputError(
                f"{source}: no one aircraft could pass {(~flyable).sum():,} of these "
                f"{len(points):,} points in their times. Keep one flight, and check its times."
            )
        keep(flyable, "spikes")
        keep(~_darts(points), "spikes")
    if counts := [f"{count:,} {why}" for why, count in dropped.items() if count]:
        notices.append(f"Dropped from the track's {total:,} points: {', '.join(counts)}.")
    return replace(points, notices=tuple(notices))


def is_jump(rows: Floats) -> bool:
    """Tell whether no aircraft could fly from one point to another, given as a reader's rows."""
    times_s, lats, lons, _ = rows.T
    if not np.isfinite([times_s, lats, lons]).all():
        return False
    apart_m = EARTH_RADIUS_M * math.dist(*unit_vectors(lats, lons))
    return bool(apart_m > _SLACK_M + _FASTEST_M_S * abs(times_s[1] - times_s[0]))


def _longest_flyable(points: Points) -> Flags:
    """Find a long chain in which each point can be reached from the one before.

    Trusting no point in advance, it survives a spike at the start, after a gap or in a burst.
    """
    places_m, gaps_s = (
        EARTH_RADIUS_M * unit_vectors(points.lats, points.lons),
        np.diff(points.times_s),
    )
    follows = (np.abs(np.diff(points.altitudes_ft)) <= _SLACK_FT + _STEEPEST_FT_S * gaps_s) & (
        np.linalg.norm(np.diff(places_m, axis=0), axis=1) <= _SLACK_M + _FASTEST_M_S * gaps_s
    )
    if follows.all():
        return np.ones(len(points), np.bool_)
    breaks = [*(np.flatnonzero(~follows) + 1).tolist(), len(points)]
    places = list(zip(*places_m.T.tolist(), strict=True))
    times_s, altitudes_ft = points.times_s.tolist(), points.altitudes_ft.tolist()

    def reaches(a: int, b: int) -> bool:
        time_s = times_s[b] - times_s[a]
        return bool(
            abs(altitudes_ft[b] - altitudes_ft[a]) <= _SLACK_FT + _STEEPEST_FT_S * time_s
            and math.dist(places[a], places[b]) <= _SLACK_M + _FASTEST_M_S * time_s
        )

    # The first and the latest point to end a chain of each length.
    ends: list[tuple[int, int]] = []
    previous, lengths = [-1] * len(points), [0] * len(points)
    point = 0
    while point < len(points):
        # Once the longest chain ends at the point before, it takes all up to the next break.
        if ends and ends[-1][0] == point - 1 and follows[point - 1]:
            run = range(point, breaks[bisect.bisect(breaks, point)])
            previous[point : run.stop] = range(point - 1, run.stop - 1)
            lengths[point : run.stop] = range(len(ends) + 1, len(ends) + 1 + len(run))
            ends += zip(run, run, strict=True)
            point = run.stop
            continue
        back = 1
        while back <= len(ends):
            previous[point] = next((end for end in ends[-back] if reaches(end, point)), -1)
            if previous[point] >= 0:
                break
            back += 1 + back // 4  # Ever longer strides keep a spike's cost logarithmic.
        length = lengths[previous[point]] if previous[point] >= 0 else 0
        # The strides may pass over the chain that the point just before has joined.
        if point and lengths[point - 1] > length and reaches(point - 1, point):
            previous[point], length = point - 1, lengths[point - 1]
        lengths[point] = length + 1
        if length == len(ends):
            ends.append((point, point))
        else:
            ends[length] = (ends[length][0], point)
        point += 1

    chain, point = bytearray(len(points)), ends[-1][0]
    while point >= 0:
        chain[point], point = True, previous[point]
    return np.frombuffer(chain, np.bool_)


def _darts(points: Points) -> Flags:
    """Find single points off to one side: within reach, but not at their neighbours' speed."""
    places, times_s = unit_vectors(points.lats, points.lons), points.times_s
    darts = np.zeros(len(points), np.bool_)
    if len(points) > 2:
        legs_m, direct_m = _arcs_m(places[:-1], places[1:]), _arcs_m(places[:-2], places[2:])
        speeds_m_s = np.pad(legs_m / np.diff(times_s), 4, "reflect")
        usual_m_s = np.median(sliding_window_view(speeds_m_s, 10), axis=1)
        expected_m = np.maximum(direct_m, usual_m_s * (times_s[2:] - times_s[:-2]))
        darts[1:-1] = legs_m[:-1] + legs_m[1:] > _DETOUR * expected_m + METRES_PER_NM
        # A dart's neighbours look like lesser darts.
        detours_m = np.pad(legs_m[:-1] + legs_m[1:] - direct_m, 2)
        darts &= detours_m[1:-1] >= np.maximum(detours_m[:-2], detours_m[2:])
    return darts


def _arcs_m(starts: Floats, ends: Floats) -> Floats:
    """Measure between unit vectors. A sphere is far quicker than WGS-84, and will do."""
    half_chords = np.minimum(np.linalg.norm(ends - starts, axis=1) / 2, 1)
    return np.asarray(2 * EARTH_RADIUS_M * np.arcsin(half_chords))
