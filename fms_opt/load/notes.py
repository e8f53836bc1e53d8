"""Names and sources, which travel as JSON at the end of each file. The core skips them.

Every field has a default, so that another preparer may leave the notes out.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated

import msgspec

from fms_opt import _core
from fms_opt.errors import InputError
from fms_opt.load.names import Names
from fms_opt.nav.areas import Area
from fms_opt.nav.filed import DataCycle
from fms_opt.nav.places import Airport

UNSTATED = "not stated in the load"
# The years 1900 to 2200.
EpochSeconds = Annotated[int, msgspec.Meta(ge=-2_209_075_200, le=7_289_740_800)]


@dataclass(frozen=True)
class WeatherNotes:
    origin: str = UNSTATED
    notices: tuple[str, ...] | None = None  # A refined load's, which newer weather replaces.


@dataclass(frozen=True)
class AircraftNotes:
    name: str = "unnamed"
    origin: str = UNSTATED
    max_landing_mass_kg: float | None = None
    max_fuel_kg: float | None = None


@dataclass(frozen=True)
class HeldAreas:
    """How the areas that the core tests stand to those that the user gave, by their indices."""

    owners: tuple[int, ...] = ()  # For each of the core's: first the load's, then a request's.
    beside_lanes: tuple[int, ...] = ()  # These are held for a diversion's sake alone.


@dataclass(frozen=True)
class FlightNotes:
    start_s: EpochSeconds = 0
    graph: str = "custom"
    reference: str = "reference track"
    origin: Airport | None = None
    destination: Airport | None = None
    areas: tuple[Area, ...] = ()
    # These rules are in the connection list already; replanning applies them to new links.
    east_parity: int | None = None
    step_spacing_nm: float = 0.0
    notices: tuple[str, ...] = ()
    navdata: DataCycle | None = None
    names: Names | None = None  # Only a filed plan and the airways have them.
    held_areas: HeldAreas | None = None  # Only in a refined load.


def encode(notes: WeatherNotes | AircraftNotes | FlightNotes) -> bytes:
    """A flight that has no use for a later release's keys leaves them out."""
    unused = ("navdata", "names", "held_areas", "notices", "max_landing_mass_kg", "max_fuel_kg")
    fields = vars(notes).items()
    encoded = msgspec.json.encode({k: v for k, v in fields if v is not None or k not in unused})
    _check_length(len(encoded))
    return encoded


def gather_areas(files: Iterable[tuple[Area, ...]]) -> tuple[Area, ...]:
    """Join several files' areas, and stop at the first file that a load has no room for."""
    areas: list[Area] = []
    length_bytes = 0
    for found in files:
        areas += found
        _check_length(length_bytes := length_bytes + len(msgspec.json.encode(found)))
    return tuple(areas)


def _check_length(length_bytes: int) -> None:
    if length_bytes > _core.MAX_NOTES_BYTES:  # Only the areas' outlines can be that long.
        raise InputError(
            f"--avoid: a load holds {_core.MAX_NOTES_BYTES:,} bytes of outlines. Simplify them."
        )
