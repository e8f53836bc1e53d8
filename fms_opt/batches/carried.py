"""The columns of a batch file that are no options: whether one of them was meant to be."""

import difflib
import re
from collections.abc import Collection, Sequence

from fms_opt.batches.columns import KINDS, UNITS
from fms_opt.nav.plan_source import names_a_plan_file
from fms_opt.nav.route_string import is_surely_a_route
from fms_opt.parse.dates import read_time
from fms_opt.parse.header import fold

# Other words for an option. They are too loose to be read as it, and too near to be passed over.
_SYNONYMS = {
    "mass": ("weight", "grossweight", "gw", "grossmass", "initialmass", "aircraftmass"),
    "takeoff_mass": ("tow", "takeoffweight", "tom"),
    "cost_index": ("ci",),
    "levels": (
        *("fl", "flightlevel", "flightlevels", "altitude", "rfl", "cruisefl", "crzfl"),
        *("cruiselevel", "cruisealtitude", "cruisealt"),
    ),
    "mach": ("speed", "cruisemach", "cruisespeed"),
    "aircraft": ("actype",),
    "arrive": ("arrival", "arrivaltime", "rta"),
}
# In a schedule, "route" often only names the flight.
_CITY_PAIR = re.compile(r"[A-Z]{3,4} ?(?:[-\u2013>\u2192]+|to) ?[A-Z]{3,4}", re.IGNORECASE)
# What the cells of an option look like, and a word for them.
_CONTENTS = {
    "mass": ("masses", re.compile(r"[0-9][0-9.,' ]*(?:t|kgs?|lbs?|tonnes)", re.IGNORECASE)),
    "mach": ("Mach numbers", re.compile(r"M? ?0?[.,](?:[78][0-9]{0,2}|9[0-2]?)(?:-.*)?")),
    "levels": ("flight levels", re.compile(r"FL? ?[1-5][0-9]0(?:[-,; ].*)?", re.IGNORECASE)),
}


def is_a_note(heading: str) -> bool:
    """Tell whether the user has marked a column as one to carry through."""
    return bool(re.match(r"notes?[\W_]", heading, re.IGNORECASE))


def resembled_option(heading: str, present: Collection[str]) -> str | None:
    """Name the option that an unknown heading may mean. `present` have columns already."""
    words = re.findall(r"[^\W_]+", re.split(r"[(\[]", heading[:120])[0].casefold())
    if len(words) > 1 and words[-1] in UNITS:
        words.pop()
    name = fold("".join(words))
    # Schedules have a "route id" or "routes", so only its cells tell whether `route` is meant.
    options = {fold(key): key for key in KINDS if key not in ("from", "to", "route")}
    if close := difflib.get_close_matches(name, options, 1, 0.8):
        return options[close[0]]
    for folded, key in options.items():
        if sorted(name) == sorted(folded):
            return key
        starts = any(fold("".join(words[:count])) == folded for count in range(len(words)))
        if key not in present and (starts or name in _SYNONYMS.get(key, ())):
            return key
    return None


def is_a_plan(cell: str, origin: str, destination: str) -> bool:
    """Tell whether a cell can only be a flight plan: a file's name, or a route string."""
    return names_a_plan_file(cell) or is_surely_a_route(cell, origin.upper(), destination.upper())


def names_the_flight(cell: str, origin: str, destination: str) -> bool:
    return bool(_CITY_PAIR.fullmatch(cell)) or fold(cell) == fold(origin + destination)


def content_notice(heading: str, cells: Sequence[str], present: Collection[str]) -> str | None:
    """Point out a carried column whose cells are like those of an option that has no column."""
    counts = {
        (key, what): sum(bool(pattern.fullmatch(cell[:60])) for cell in cells)
        for key, (what, pattern) in _CONTENTS.items()
    }
    counts["start", "times"] = sum(":" in cell and bool(read_time(cell)) for cell in cells)
    counts["route", "flight plans"] = sum(is_surely_a_route(cell, "", "") for cell in cells)
    for (key, what), count in counts.items():
        if key not in present and 2 * count > len(cells):
            return f"The column {heading!r} holds {what}. To use them, rename it {key}."
    return None
