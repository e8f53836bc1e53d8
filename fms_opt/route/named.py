"""Giving a route the names of its fixes and airways, from its load's notes."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

from fms_opt.load.load import Load
from fms_opt.load.names import Names
from fms_opt.nav.filed import DIRECT, Fix, Routing
from fms_opt.route.idents import unused
from fms_opt.route.model import Leg, Waypoint


def name_route(load: Load, waypoints: Sequence[Waypoint]) -> tuple[tuple[Waypoint, ...], Routing]:
    """The waypoints of the cruise with their names, and every fix from one end to the other.

    `waypoints` has one for each node that the core's route passes.
    """
    names = load.notes.names
    assert names is not None
    is_whole = waypoints[0].node == 0 and waypoints[-1].node == load.header.node_count - 1
    points = _in_cruise(waypoints)
    choices = [[DIRECT], *_airway_choices(names, load.levels, points)]
    points, choices = _joined(names, points, choices)

    fixes: list[Fix] = []
    fix_choices: list[Sequence[str]] = []
    leads_to = []  # For each waypoint, the fix that its leg leads to.
    for index, point in enumerate(points):
        passed = [names.passed[place] for place in names.before.get(point.node, ())]
        fixes += passed
        fix_choices += [_split(names, fix.via) for fix in passed]
        leads_to.append(len(fixes))
        own = _fix_at(names, point)
        passed = [*filter(None, [own]), *(names.passed[p] for p in names.after.get(point.node, ()))]
        # Those that follow a fix share its position; those that follow no fix are in the descent.
        fixes += [replace(fix, waypoint_index=index if own else None) for fix in passed]
        fix_choices += [_split(names, f.via) if n else choices[index] for n, f in enumerate(passed)]
    vias = _fewest_changes(fix_choices)
    fixes = [replace(fix, via=via) for fix, via in zip(fixes, vias, strict=True)]

    idents = unused("OPT", len(points), {fix.ident for fix in fixes})
    named = tuple(
        replace(
            point,
            ident=fixes[fix].ident if names.nodes[point.node] is not None else ident,
            via=None if point is points[0] else [*vias, DIRECT][fix],
        )
        for point, fix, ident in zip(points, leads_to, idents, strict=True)
    )
    filed = names.filed if is_whole else None
    cycle = load.notes.navdata and load.notes.navdata.cycle
    routing = Routing(
        fixes=tuple(fixes),
        cycle=cycle or (names.filed.cycle if names.filed else ""),
        filed=filed,
        filed_fixes=names.filed_fixes if filed else (),
    )
    return named, routing


def _in_cruise(waypoints: Sequence[Waypoint]) -> list[Waypoint]:
    """Without the links that only lead to a top of climb, or from a top of descent."""
    points = list(waypoints)
    if len(points) > 2 and points[0].leg and not points[0].leg.length_nm:
        del points[0]
    if len(points) > 2 and points[-2].leg and not points[-2].leg.length_nm:
        points[-2:] = [replace(points[-2], leg=None, mach=points[-3].mach)]
    return points


def _split(names: Names, via: str) -> list[str]:
    return [via] if names.filed_fixes else via.split("-")


def _airway_choices(
    names: Names, levels: Sequence[int], points: Sequence[Waypoint]
) -> list[list[str]]:
    """For each leg, the airways that are published at its levels."""
    ways = {(source, target): names.ways[way] for source, target, way in names.links}
    choices = []
    for start, end in itertools.pairwise(points):
        airways = ways.get((start.node, end.node), ())
        flown = [1 << levels.index(point.flight_level) for point in (start, end)]
        fitting = [a for a in airways if all(a.levels & bit for bit in flown)]
        fitting = fitting or [a for a in airways if a.levels & flown[1]]
        fitting = fitting or list(airways)  # A climb or descent passes at other levels.
        found = [name for a in fitting for name in _split(names, a.names) if name != DIRECT]
        choices.append(found or [DIRECT])
    return choices


def _joined(
    names: Names, points: Sequence[Waypoint], choices: Sequence[list[str]]
) -> tuple[list[Waypoint], list[list[str]]]:
    """Without the unnamed nodes inside long legs, unless the Mach or the level changes at one."""
    kept, kept_choices = [points[0]], [choices[0]]
    into: list[str] = []
    for point, following, choice in zip(points[1:], [*points[2:], None], choices[1:], strict=True):
        last, into = kept[-1], [name for name in choice if name in into] or choice
        if (
            following is None
            or names.nodes[point.node] is not None
            or point.mach != last.mach
            or point.flight_level != following.flight_level
        ):
            kept.append(point)
            kept_choices.append(into)
            into = []
        else:
            assert last.leg is not None and point.leg is not None
            kept[-1] = replace(last, leg=_one_leg(last.leg, point.leg))
    return kept, kept_choices


def _one_leg(first: Leg, second: Leg) -> Leg:
    length_nm = first.length_nm + second.length_nm

    def mean(field: str) -> float:
        total: float = sum(getattr(leg, field) * leg.length_nm for leg in (first, second))
        return round(total / length_nm, 6) + 0.0

    return replace(
        first,
        length_nm=round(length_nm, 6),
        wind_east_m_s=mean("wind_east_m_s"),
        wind_north_m_s=mean("wind_north_m_s"),
        temperature_k=mean("temperature_k"),
        breaches=tuple(dict.fromkeys(first.breaches + second.breaches)),
    )


def _fix_at(names: Names, point: Waypoint) -> Fix | None:
    name = names.nodes[point.node]
    if isinstance(name, int):
        return names.filed_fixes[name]
    return name and Fix(name.ident, point.lat, point.lon, name.kind, name.region)


def _fewest_changes(choices: Sequence[Sequence[str]]) -> list[str]:
    """One airway for each leg: always the one that can be followed the furthest."""
    chosen: list[str] = []
    while (first := len(chosen)) < len(choices):
        runs = {
            name: next(
                (n for n, c in enumerate(choices[first:]) if name not in c), len(choices) - first
            )
            for name in choices[first]
        }
        name = max(runs, key=runs.__getitem__)
        chosen += [name] * runs[name]
    return chosen
