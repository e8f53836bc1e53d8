"""A cruise as the stages of a graph: a point at each step and turn, and evenly between those."""

import itertools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fms_opt import _core
from fms_opt.errors import InputError
from fms_opt.nav.geodesy import Floats, Indices, Line, between
from fms_opt.preparer.tables import MAX_STEP_FLIGHT_LEVELS
from fms_opt.tracks.cruise import Cruise, Step
from fms_opt.units import METRES_PER_NM

# A point is a turn if going straight past it saves this much, or misses it by this much.
_DETOUR_M, _OFFSET_M = 0.2 * METRES_PER_NM, 3 * METRES_PER_NM
_USUAL_PASSES = 16  # Finding a real track's turns measures each point fewer times than this.
# Turns are first sought in a sample where a line has more points, or once more have been measured.
_USUAL_POINTS, _USUAL_WORK, _SAMPLE_POINTS = 100_000, 300_000, 64
_SHORTEST_LEG_M = 2 * METRES_PER_NM
# A step must end within its leg. 1000 ft at the envelope's 300 ft/min take up to 30 NM.
_CLIMB_M_PER_LEVEL, _DESCENT_M_PER_LEVEL = 3 * METRES_PER_NM, 1 * METRES_PER_NM


@dataclass(frozen=True, eq=False)
class Stages:
    centre: Line
    levels: tuple[int, ...]  # At each point. A leg whose ends differ starts with the step.
    notices: tuple[str, ...]


class _Piece(NamedTuple):
    """A length of track that is flown at one level, and starts with the step to that level."""

    start_m: float
    room_m: float  # Kept free of stage points, for the step.
    level: int


def flown_stages(cruise: Cruise, stage_nm: float) -> Stages:
    stage_m, line = stage_nm * METRES_PER_NM, cruise.line
    pieces, notices = _pieces(cruise, stage_m)
    marks_m = [*(piece.start_m for piece in pieces), line.length_m]
    lats, lons, levels = [line.lats[:1]], [line.lons[:1]], [cruise.start_level]
    for piece, end_m in zip(pieces, marks_m[1:], strict=True):
        points = staged(section(line, piece.start_m, end_m, piece.room_m), stage_nm, piece.room_m)
        lats.append(points.lats[1:])
        lons.append(points.lons[1:])
        levels += [piece.level] * (len(points.lats) - 1)
        _check_count(len(levels) - 1)
    centre = Line(np.concatenate(lats), np.concatenate(lons))
    notices.append(
        f"The cruise's {len(line.lats):,} points and {line.length_m / METRES_PER_NM:,.1f} NM are "
        f"flown as {len(levels) - 1} legs and {centre.length_m / METRES_PER_NM:,.1f} NM."
    )
    return Stages(centre, tuple(levels), tuple(notices))


def _pieces(cruise: Cruise, stage_m: float) -> tuple[list[_Piece], list[str]]:
    pieces, notices = [_Piece(0.0, 0.0, cruise.start_level)], []
    most = MAX_STEP_FLIGHT_LEVELS if stage_m >= MAX_STEP_FLIGHT_LEVELS * _CLIMB_M_PER_LEVEL else 10
    for step, following in itertools.pairwise([*cruise.steps, Step(cruise.line.length_m, 0)]):
        start_m, old = step.distance_m, pieces[-1].level
        change = step.level - old
        sign, per_level_m = (1, _CLIMB_M_PER_LEVEL) if change > 0 else (-1, _DESCENT_M_PER_LEVEL)
        per_level_m = min(per_level_m, (following.distance_m - start_m) / abs(change))
        levels = [*range(old + sign * most, step.level, sign * most), step.level]
        if len(levels) > 1:
            notices.append(
                f"The step from FL{old} to FL{step.level}, {start_m / METRES_PER_NM:,.0f} NM into "
                f"the cruise, is flown as {len(levels)} steps on consecutive legs."
            )
        for level in levels:
            room_m = min(per_level_m * abs(level - pieces[-1].level), stage_m)
            pieces.append(_Piece(start_m, room_m, level))
            start_m += room_m
    # A plan may step at its very first fix.
    return (pieces[1:] if cruise.steps and pieces[1].start_m < 1 else pieces), notices


def section(line: Line, start_m: float, end_m: float, room_m: float = 0) -> Line:
    """Cut a line between two distances, leaving out its points in the first `room_m`."""
    first = np.searchsorted(line.distances_m, start_m + max(room_m, _SHORTEST_LEG_M))
    inner = slice(first, np.searchsorted(line.distances_m, end_m - _SHORTEST_LEG_M))
    lats, lons, _ = line.at([start_m, end_m])
    return Line(np.insert(lats, 1, line.lats[inner]), np.insert(lons, 1, line.lons[inner]))


def staged(line: Line, stage_nm: float, room_m: float = 0) -> Line:
    """Place stage points at a line's turns and between. The first leg gets `room_m` if it can."""
    stage_m = stage_nm * METRES_PER_NM
    kept = _turns(line, stage_m)
    corners = Line(line.lats[kept], line.lons[kept])
    marks_m = corners.distances_m.tolist()
    if marks_m[1] > stage_m and marks_m[1] / math.ceil(marks_m[1] / stage_m) < room_m:
        marks_m.insert(1, min(room_m, marks_m[1] - _SHORTEST_LEG_M))
    distances_m: list[Floats] = [
        np.linspace(start_m, end_m, math.ceil((end_m - start_m) / stage_m - 1e-9) + 1)[1:]
        for start_m, end_m in itertools.pairwise(marks_m)
    ]
    lats, lons, _ = corners.at(np.concatenate([[0.0], *distances_m]))
    _check_count(len(lats) - 1)
    lats[[0, -1]], lons[[0, -1]] = line.lats[[0, -1]], line.lons[[0, -1]]
    return Line(lats, lons)


def _turns(line: Line, stage_m: float) -> list[int]:
    """Douglas and Peucker's simplification, by detour, so that a holding pattern is kept too.

    A turn never makes the legs fewer, so the limit on them is checked as each is found.
    """

    def legs_through(*points: int) -> int:
        lengths_m = np.diff(Line(line.lats[list(points)], line.lons[list(points)]).distances_m)
        return int(np.maximum(np.ceil(lengths_m / stage_m - 1e-6), 1).sum())

    kept = [0, len(line.lats) - 1]
    spans = [(0, kept[1])]
    unsure: list[tuple[int, int]] = []  # Those whose sample has no turn. They are left till last.
    legs, work = legs_through(*kept), 0
    while spans or unsure:
        _check_count(legs)
        may_sample = bool(spans)
        first, last = (spans or unsure).pop()
        is_long = len(line.lats) > _USUAL_POINTS or work + last - first > _USUAL_WORK
        is_sample = may_sample and is_long and last - first > _SAMPLE_POINTS
        if is_sample:
            turn = _sharpest_sampled(line, first, last)
        else:
            work += last - first
            halve = work > _USUAL_PASSES * len(line.lats)
            turn = _sharpest(line, np.arange(first, last + 1), halve)
        if turn is not None:
            kept.append(turn)
            spans += [(first, turn), (turn, last)]
            legs += legs_through(first, turn, last) - legs_through(first, last)
        elif is_sample:
            unsure.append((first, last))
    return sorted(kept)


def _sharpest_sampled(line: Line, first: int, last: int) -> int | None:
    """Find the sharpest turn among a few points, then look ever closer around it."""
    turn, low, high = None, first, last
    while True:
        stride = math.ceil((high - low) / _SAMPLE_POINTS)
        points = np.unique([first, *range(low, high, stride), turn or first, last])
        turn = _sharpest(line, points, halve=False)
        if turn is None or stride == 1:
            return turn
        low, high = max(turn - stride, first), min(turn + stride, last)


def _sharpest(line: Line, points: Indices, halve: bool) -> int | None:
    """Find the sharpest turn among points, if any. `halve` prefers one in their middle half."""
    lats, lons = line.lats[points], line.lons[points]
    from_m = between(lats[0], lons[0], lats, lons)[1]
    to_m = between(lats, lons, lats[-1], lons[-1])[1]
    detours_m = (from_m + to_m - from_m[-1]) * (np.minimum(from_m, to_m) >= _SHORTEST_LEG_M)
    # The square of a flat triangle's height.
    offsets_m2 = 2 * detours_m * from_m * to_m / np.maximum(from_m + to_m, 1)
    is_turn = (detours_m > _DETOUR_M) | (offsets_m2 > _OFFSET_M**2)
    if not is_turn.any():
        return None
    # A zigzag's sharpest turn is always near an end, which makes the work quadratic.
    middle = slice(len(lats) // 4, -(len(lats) // 4) or None)
    if halve and is_turn[middle].any():
        offsets_m2[middle] += offsets_m2.max()
    return int(points[offsets_m2.argmax()])


def _check_count(legs: int) -> None:
    if legs > _core.MAX_LEGS:
        raise InputError(
            f"the track's turns, steps and --stage-length need over {_core.MAX_LEGS:,} legs, "
            "which is the limit. Make the stages longer, or give a smoother track."
        )
