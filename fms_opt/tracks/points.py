"""What every reader of tracks gives: points as the file has them, in one set of units."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from fms_opt.errors import InputError
from fms_opt.nav.geodesy import Floats
from fms_opt.parse.table import MAX_BYTES, TextOptions
from fms_opt.units import METRES_PER_FOOT

MAX_POINTS = 500_000
FEET_PER_UNIT = {"ft": 1.0, "m": 1 / METRES_PER_FOOT, "fl": 100.0}
HIGHEST_FT = 65_000
GROUND = -math.inf  # The altitude of a point that the file puts on the ground, in any unit.
TOO_MANY = "points. Keep one flight, or thin it."

# Time (seconds since 1970), latitude, longitude and altitude. None or NaN where one is missing.
RawPoint = tuple[float | None, float | None, float | None, float | None]


@dataclass(frozen=True)
class TrackOptions:
    text: TextOptions = TextOptions()  # noqa: RUF009 - It is frozen.
    altitude_unit: str | None = None  # A key of FEET_PER_UNIT.
    zone: str = ""  # That of times which state none, if the file gives it elsewhere.


@dataclass(frozen=True)
class PlannedCruise:
    """What a flight plan states of its cruise, besides the path. None where it does not."""

    mass_kg: float | None  # At the top of climb.
    mach: float | None
    fuel_kg: float | None


@dataclass(frozen=True, eq=False)
class Points:
    format: str
    times_s: Floats
    lats: Floats
    lons: Floats
    altitudes_ft: Floats  # Pressure altitude.
    # A flight plan's cruise: each altitude is that of the leg which ends there.
    planned: bool = False
    notices: tuple[str, ...] = ()
    flight_starts_s: tuple[float, ...] = ()  # Where the file itself says that a new flight begins.
    aircraft_type: str = ""  # As the file names it.
    plan: PlannedCruise | None = None

    def with_notice(self, *notices: str) -> "Points":
        return replace(self, notices=(*self.notices, *notices))

    def __len__(self) -> int:
        return len(self.times_s)

    def only(self, chosen: NDArray[np.intp] | NDArray[np.bool_] | slice) -> "Points":
        return replace(
            self,
            times_s=self.times_s[chosen],
            lats=self.lats[chosen],
            lons=self.lons[chosen],
            altitudes_ft=self.altitudes_ft[chosen],
        )


def check_count(count: int, source: str) -> None:
    if count > MAX_POINTS:
        raise InputError(f"{source}: more than the limit of {MAX_POINTS:,} {TOO_MANY}")


def join_tracks(tracks: Sequence[Floats], source: str) -> Floats:
    """Put a file's several tracks end to end. They must not overlap in time."""
    times_s = (track[~np.isnan(track[:, 0]), 0] for track in tracks)
    spans = sorted((times.min(), times.max()) for times in times_s if len(times))
    if any(later[0] < earlier[1] for earlier, later in itertools.pairwise(spans)):
        raise InputError(f"{source}: holds tracks that overlap in time. Keep one flight.")
    return np.concatenate([np.empty((0, 4)), *tracks])


def check_unpacked(size_bytes: int, source: str) -> None:
    if size_bytes > MAX_BYTES:
        raise InputError(
            f"{source}: unpacks to more than the limit of {MAX_BYTES:,} bytes. Keep one flight."
        )


def make_points(
    rows: Sequence[RawPoint] | Floats,
    unit: str | None,
    format: str,
    source: str,
    options: TrackOptions,
) -> Points:
    """Make points in feet from a file's rows. `unit` is their altitudes', if it is stated."""
    check_count(len(rows), source)
    times_s, lats, lons, altitudes = np.array(rows, np.float64).reshape(-1, 4).T
    known = altitudes[np.isfinite(altitudes)]
    # Near the top, but under the spikes.
    high = float(np.percentile(known, 90)) if len(known) else np.nan
    notices = []
    chosen = options.altitude_unit or unit
    if chosen is None and not len(known):
        chosen = "ft"
    elif chosen is None:
        if high * FEET_PER_UNIT["m"] <= HIGHEST_FT:
            others = (
                "feet, metres or flight levels" if high <= HIGHEST_FT / 100 else "feet or metres"
            )
            raise InputError(
                f"{source}: altitudes of about {high:,.0f} have no unit, and could be {others}. "
                "Give --altitude-unit ft, m or fl."
            )
        chosen = "ft"
        notices.append("The track's altitudes have no unit. Too high for metres, they are feet.")
    elif unit not in (None, chosen):
        notices.append(f"The track's altitudes are read as {chosen}, though the file says {unit}.")
    if high * FEET_PER_UNIT[chosen] > HIGHEST_FT:
        raise InputError(
            f"{source}: altitudes of about {high:,.0f} {chosen} are above any airliner's. "
            "Give their true unit with --altitude-unit ft, m or fl."
        )
    # Rounded, so that a height in metres and the same in feet fall on one side of every threshold.
    with np.errstate(over="ignore"):
        altitudes_ft = np.round(np.where(altitudes == GROUND, 0, altitudes) * FEET_PER_UNIT[chosen])
    return Points(format, times_s, lats, lons, altitudes_ft, notices=tuple(notices))
