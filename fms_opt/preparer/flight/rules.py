"""The limits that a route must keep, beyond the aircraft's own."""

from dataclasses import dataclass
from datetime import datetime

from fms_opt.errors import InputError
from fms_opt.files import listed
from fms_opt.load.notes import gather_areas
from fms_opt.nav.areas import Area, read_areas
from fms_opt.parse.times import format_time, parse_time
from fms_opt.preparer.options import FlightOptions, option

MAX_FLIGHT_S = 7 * 86_400
# The parity, in thousands of feet, of eastbound levels; westbound ones have the other.
LEVEL_RULES = {"any": None, "odd-east": 1, "even-east": 0}


@dataclass(frozen=True)
class Rules:
    step_penalty_kg: float
    mach_penalty_kg: float
    max_steps: int | None
    step_spacing_nm: float
    climbs_only: bool
    east_parity: int | None
    arrive_s: int | None  # The required time, counted from the start.
    arrive_tolerance_s: float
    areas: tuple[Area, ...]


def resolve_rules(options: FlightOptions, start_s: int, mach_count: int) -> Rules:
    arrive = options.get("arrive")
    if arrive is None and options.get("arrive_tolerance") is not None:
        raise InputError("--arrive-tolerance: there is no required time. Give --arrive too.")
    return Rules(
        step_penalty_kg=option(options, "step_penalty"),
        mach_penalty_kg=option(options, "mach_penalty"),
        max_steps=option(options, "max_steps"),
        step_spacing_nm=option(options, "step_spacing"),
        climbs_only=option(options, "climbs_only"),
        east_parity=LEVEL_RULES[option(options, "level_rule")],
        arrive_s=None if arrive is None else required_time_s(arrive, start_s, mach_count),
        arrive_tolerance_s=option(options, "arrive_tolerance"),
        areas=gather_areas(map(read_areas, listed(options.get("avoid")))),
    )


def required_time_s(arrive: str | datetime, start_s: int, mach_count: int) -> int:
    """The required time of arrival, in seconds after the start."""
    if mach_count == 1:
        raise InputError(
            "--arrive: a required time needs a range of speeds. Add one, such as --mach 0.76-0.82."
        )
    arrive_s = parse_time(arrive, "--arrive")
    if not 0 < arrive_s - start_s <= MAX_FLIGHT_S:
        raise InputError(
            f"--arrive: {format_time(arrive_s)} is not in the week after the start, "
            f"{format_time(start_s)}. Correct it, or set --start."
        )
    return arrive_s - start_s
