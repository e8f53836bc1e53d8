"""Looking up a filed plan's names: which fix each one means, and the fixes along its airways."""

import functools
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from fms_opt.errors import InputError
from fms_opt.nav.data.tables import NavData, distance_nm, same_place
from fms_opt.nav.filed import DIRECT, TRACK, FiledFix, FiledPlan, Fix
from fms_opt.nav.following import Passage, Path, along_airway, along_track
from fms_opt.nav.geodesy import Line, line_through
from fms_opt.nav.ocean_tracks import OceanTrack
from fms_opt.nav.places import Place
from fms_opt.nav.positions import shorthand_point
from fms_opt.nav.route_string import RADIAL
from fms_opt.parse.values import abridge

MAX_FIXES = 1000
_TIE_NM = 20  # Namesakes whose routes differ by less are equally likely.
_NOTED_DETOUR_NM, _REFUSED_DETOUR_NM = 300, 1000


@dataclass(frozen=True)
class ResolvedPlan:
    passages: tuple[Passage, ...]
    line: Line  # From the flight's start over every fix to its end.
    notices: tuple[str, ...]


class _Candidate(NamedTuple):
    fix: Fix
    row: int | None = None  # In the data's fixes, if it is on an airway.


def _at(fix: Fix) -> str:
    return f"{fix.lat:.2f},{fix.lon:.2f}"


def listing(names: Sequence[str], most: int = 8) -> str:
    """Names for a message, without repeats and not too many."""
    return abridge(list(dict.fromkeys(names)), most)


def resolve_plan(
    plan: FiledPlan,
    start: Place,
    end: Place,
    navdata: NavData | None,
    tracks: Sequence[OceanTrack] = (),
) -> ResolvedPlan:
    """Every fix of a plan between two places, with its position.

    Of fixes that share a name, the one that makes the whole route shortest is taken.
    """
    if len(plan.fixes) > MAX_FIXES:
        raise InputError(f"{plan.source}: a plan has {MAX_FIXES:,} fixes at most.")
    return _Resolver(plan, start, end, navdata, tracks).resolve()


class _Resolver:
    def __init__(
        self,
        plan: FiledPlan,
        start: Place,
        end: Place,
        navdata: NavData | None,
        tracks: Sequence[OceanTrack],
    ) -> None:
        self.plan, self.start, self.end = plan, start, end
        self.navdata, self.tracks = navdata, tracks
        self.notices: list[str] = []
        self._walk = functools.cache(along_airway)

    def fault(self, text: str) -> InputError:
        return InputError(f"{self.plan.source}: {text}")

    @property
    def data(self) -> str:
        assert self.navdata is not None
        return f"the {self.navdata.title}"

    def resolve(self) -> ResolvedPlan:
        self._check_names()
        filed = self.plan.fixes
        # The ways from each candidate of one fix to each candidate of the next.
        candidates = [[_Candidate(Fix("FROM", self.start.lat, self.start.lon, "point"))]]
        ways: list[dict[tuple[int, int], Path]] = []
        for index, fix in enumerate(filed):
            found = self._candidates(fix) if fix.ident else self._junctions(index, candidates[-1])
            linked = {
                (a, b): way
                for (a, first), (b, second) in itertools.product(
                    enumerate(candidates[-1]), enumerate(found)
                )
                if not ways or any(key[1] == a for key in ways[-1])
                if (way := self._way(first, second, fix))
            }
            if not linked:
                raise self._off_airway(candidates[-1], found, fix)
            candidates.append(found)
            ways.append(linked)

        left_nm = [[distance_nm(fix, self.end) for fix, _ in candidates[-1]]]
        for linked, before in zip(reversed(ways), candidates[-2::-1], strict=False):
            left_nm.insert(0, [math.inf] * len(before))
            for (a, b), way in linked.items():
                left_nm[0][a] = min(left_nm[0][a], way.length_nm + left_nm[1][b])

        passages: list[Passage] = []
        chosen, shared = 0, []
        for index, (fix, linked) in enumerate(zip(filed, ways, strict=True)):
            options = {
                b: (way.length_nm + left_nm[index + 1][b], way)
                for (a, b), way in linked.items()
                if a == chosen and left_nm[index + 1][b] < math.inf
            }
            chosen = self._choose(fix, options, candidates[index + 1])
            *before_it, last = options[chosen][1].passages
            named = replace(last.fix, procedure=fix.procedure, filed_index=index)
            passages += [*before_it, last._replace(fix=named)]
            if not fix.ident:
                self.notices.append(
                    f"{fix.via} is left for {filed[index + 1].via} at {named.ident}."
                )
            elif len(options) > 1:
                shared.append(f"{fix.ident} ({_at(named)})")
        self._check_detours(passages)
        self._note(passages, shared)
        line = line_through([self.start, *(passage.fix for passage in passages), self.end])
        return ResolvedPlan(tuple(passages), line, tuple(self.notices))

    def _check_names(self) -> None:
        """Refuses a plan with names that cannot be looked up, and lists them all."""
        fixes = self.plan.fixes
        unknown = [fix.ident for fix in fixes if fix.ident and not self._candidates(fix)]
        needed = [fix.via for fix in fixes if self._follows_airway(fix)]
        tracks = {track.name for track in self.tracks}
        airways = self.navdata.airways if self.navdata else {}
        absent = [name for name in needed if name not in tracks and name not in airways]
        absent_tracks = [name for name in absent if TRACK.fullmatch(name)]
        absent = [name for name in absent if name not in absent_tracks]
        faults = []
        if self.navdata is None and (unknown or absent):
            cycle = f" of cycle {self.plan.cycle}" if self.plan.cycle else ""
            lacks = [listing(unknown)] * bool(unknown)
            lacks += [f"the fixes along {listing(absent)}"] * bool(absent)
            faults.append(
                f"the plan gives no coordinates for {', or for '.join(lacks)}, "
                f"and there is no navigation data. Add --navdata{cycle}."
            )
        elif unknown or absent:
            lacks = [f"no fix {listing(unknown)}"] * bool(unknown)
            lacks += [f"no airway {listing(absent)}"] * bool(absent)
            cycle = f"cycle, {self.plan.cycle}" if self.plan.cycle else "date"
            faults.append(
                f"{self.data} has {', and '.join(lacks)}. "
                f"Check the spelling, or give --navdata of the plan's own {cycle}."
            )
            if any(map(RADIAL.fullmatch, unknown)):
                faults.append("Write a point on a navaid's radial as a position.")
        if absent_tracks:
            remedy = "The message given lacks it." if self.tracks else "Add --ocean-tracks."
            faults.append(f"{listing(absent_tracks)} is a track of the plan's own day. {remedy}")
        if faults:
            raise self.fault(" ".join(faults))

    @staticmethod
    def _follows_airway(fix: FiledFix) -> bool:
        """Whether the way to a fix must be looked up, as the plan does not give it."""
        return fix.via != DIRECT and not fix.procedure and (fix.skips_fixes or fix.lat is None)

    def _candidates(self, filed: FiledFix) -> list[_Candidate]:
        found = (
            [_Candidate(*pair) for pair in self.navdata.find(filed.ident)] if self.navdata else []
        )
        if filed.lat is not None and filed.lon is not None:
            own = Fix(filed.ident, filed.lat, filed.lon, filed.kind or "fix", filed.region)
            known, row = next((c for c in found if same_place(c.fix, own)), _Candidate(own))
            kind, region = filed.kind or known.kind, filed.region or known.region
            return [_Candidate(replace(own, kind=kind, region=region), row)]
        if filed.region:
            found = [c for c in found if c.fix.region in ("", filed.region)]
        found = [c for c in found if c.fix.kind == filed.kind] or found
        point = shorthand_point(filed.ident)
        return found or ([_Candidate(point)] if point else [])

    def _junctions(self, index: int, before: list[_Candidate]) -> list[_Candidate]:
        """The fixes of one airway that the next airway has too."""
        first, second = (fix.via for fix in self.plan.fixes[index : index + 2])
        shared = sorted(self._rows_of(first) & self._rows_of(second))
        if not shared or self.navdata is None:
            where = f" in {self.data}" if self.navdata else ""
            raise self.fault(f"{first} and {second} share no fix{where}. Name one between them.")
        return [_Candidate(self.navdata.fixes[row], row) for row in shared]

    def _rows_of(self, airway: str) -> set[int]:
        if self.navdata is None:
            return set()
        rows, segments = self.navdata.airways.get(airway, []), self.navdata.segments
        return {*segments.starts[rows].tolist(), *segments.ends[rows].tolist()}

    def _way(self, first: _Candidate, second: _Candidate, filed: FiledFix) -> Path | None:
        """From one fix to the next as the plan says; None if its airway does not join them."""
        arrived = replace(second.fix, via=filed.via)
        way = None
        if filed.via != DIRECT:
            way = along_track(self.tracks, filed.via, first.fix, second.fix)
            if way is None and self.navdata and first.row is not None and second.row is not None:
                way = self._walk(self.navdata, filed.via, first.row).get(second.row)
        # A plan that lists its own points keeps them, whatever another cycle puts between.
        if way and (self._follows_airway(filed) or len(way.passages) == 1):
            return Path(way.length_nm, (*way.passages[:-1], way.passages[-1]._replace(fix=arrived)))
        if self._follows_airway(filed):
            return None
        return Path(distance_nm(first.fix, second.fix), (Passage(arrived),))

    def _off_airway(
        self, before: list[_Candidate], found: list[_Candidate], filed: FiledFix
    ) -> InputError:
        first, second, via = before[0].fix.ident, filed.ident or "the next airway", filed.via
        if track := next((track for track in self.tracks if track.name == via), None):
            points = " ".join(fix.ident for fix in track.fixes)
            return self.fault(
                f"{via} does not lead from {first} to {second}: in the message given it is "
                f"{points}. Give --ocean-tracks of the plan's own day."
            )
        rows = self._rows_of(via)
        off = [
            name
            for name, group in ((first, before), (second, found))
            if not any(candidate.row in rows for candidate in group)
        ]
        cause = (
            f"{' and '.join(off)} {'is' if len(off) == 1 else 'are'} not on {via}"
            if off
            else f"{via} does not lead from {first} to {second}"
        )
        return self.fault(f"{cause} in {self.data}. Check the route, or give data of its date.")

    def _choose(
        self, filed: FiledFix, options: dict[int, tuple[float, Path]], found: list[_Candidate]
    ) -> int:
        """One of the candidates, given the length of the route through each."""
        best_nm = min(total_nm for total_nm, _ in options.values())
        rivals = [b for b, (total_nm, _) in options.items() if total_nm <= best_nm + _TIE_NM]
        rivals.sort(key=lambda b: options[b][1].length_nm)
        if len(rivals) == 1 or not filed.ident:
            return rivals[0]
        # An FMS offers the namesake nearest to the previous fix. It must be at most half as far.
        if 2 * options[rivals[0]][1].length_nm <= options[rivals[1]][1].length_nm:
            return rivals[0]
        # A town's VOR and NDB often share a name, and the route means the one that airways use.
        on_airways = [b for b in rivals if found[b].row is not None]
        if len(on_airways) == 1 and all(
            distance_nm(found[b].fix, found[on_airways[0]].fix) <= _TIE_NM for b in rivals
        ):
            return on_airways[0]
        places = " and at ".join(_at(found[b].fix) for b in rivals)
        raise self.fault(
            f"{filed.ident} is ambiguous: {self.data} has one at {places}, and the route is as "
            "short through either. Write the position in its place, as in 5330N11000W."
        )

    def _check_detours(self, passages: list[Passage]) -> None:
        """A fix that the data lacks may have a namesake on another continent."""
        points: list[Fix | Place] = [self.start, *(passage.fix for passage in passages), self.end]
        whole_nm = distance_nm(self.start, self.end)
        for before, (fix, *_) in zip(points, passages, strict=False):
            if fix.filed_index is None or fix.via != DIRECT or fix.kind == "point":
                continue
            if self.plan.fixes[fix.filed_index].lat is not None:
                continue
            leg_nm = distance_nm(before, fix)
            detour_nm = leg_nm + distance_nm(fix, self.end) - distance_nm(before, self.end)
            text = (
                f"{fix.ident} lies at {_at(fix)} in {self.data}, {leg_nm:,.0f} NM from the point "
                "before it and far off the way."
            )
            if detour_nm > max(_REFUSED_DETOUR_NM, whole_nm / 2):
                raise self.fault(f"{text} Give data of the plan's date, or write the position.")
            if detour_nm > _NOTED_DETOUR_NM:
                self.notices.append(text)

    def _note(self, passages: list[Passage], shared: list[str]) -> None:
        if shared:
            self.notices.append(f"Of several fixes with one name, taken: {listing(shared)}.")
        if wrong := [f"{p.fix.via} to {p.fix.ident}" for p in passages if p.wrong_way]:
            self.notices.append(f"Flown as filed, but against a one-way airway: {listing(wrong)}.")
        unlisted = [
            f"{p.fix.via} to {p.fix.ident}"
            for p in passages
            if p.fix.via != DIRECT and not (p.bands or p.wrong_way or p.fix.procedure)
            if not TRACK.fullmatch(p.fix.via)
        ]
        if unlisted and self.navdata:
            self.notices.append(
                f"Flown by the plan's own coordinates, as {self.data} lacks them: "
                f"{listing(unlisted, 4)}."
            )
        for track in dict.fromkeys(p.track for p in passages if p.track and p.track.unknown):
            self.notices.append(
                f"No position is known for {listing(track.unknown)} of {track.name}."
            )
        named = self.plan.procedures
        flown = {fix.procedure for fix in self.plan.fixes}
        left = [n for n in (named.sid, named.star, named.approach) if n and n not in flown]
        if left:
            self.notices.append(
                f"Procedures not flown: {listing(left)}. Direct legs stand in for them."
            )
