"""The cheapest cruise track and step climbs, from a fixed-memory C core.

Each command has a function of the same name. What `__all__` lists is public, here and in
`fms_opt.aircraft` and `fms_opt.weather`; everything else may change.
"""

import importlib
from typing import TYPE_CHECKING

from fms_opt.errors import FmsOptError, InputError, NoRouteError

if TYPE_CHECKING:
    from fms_opt import aircraft, weather
    from fms_opt.commands.batch import BatchSummary, batch
    from fms_opt.commands.bench import Benchmark, bench
    from fms_opt.commands.compare import Comparison, compare
    from fms_opt.commands.export import Export, export
    from fms_opt.commands.inspect import LoadSummary, inspect
    from fms_opt.commands.kit import Kit, kit
    from fms_opt.commands.plan import plan, prepare, solve
    from fms_opt.commands.replan import ReplanOptions, replan
    from fms_opt.commands.verify import TargetResult, Verification, verify
    from fms_opt.flight.options import FlightOptions, TrackFlightOptions
    from fms_opt.route.json_file import read_route
    from fms_opt.route.model import Route, Waypoint
    from fms_opt.writers.order import ExportOptions

    __version__: str

__all__ = [
    "BatchSummary",
    "Benchmark",
    "Comparison",
    "Export",
    "ExportOptions",
    "FlightOptions",
    "FmsOptError",
    "InputError",
    "Kit",
    "LoadSummary",
    "NoRouteError",
    "ReplanOptions",
    "Route",
    "TargetResult",
    "TrackFlightOptions",
    "Verification",
    "Waypoint",
    "aircraft",
    "batch",
    "bench",
    "compare",
    "export",
    "inspect",
    "kit",
    "plan",
    "prepare",
    "read_route",
    "replan",
    "solve",
    "verify",
    "weather",
]

# Imported on first use, so that no command pays for the libraries of another.
_HOMES = {
    "commands.batch": ("BatchSummary", "batch"),
    "commands.bench": ("Benchmark", "bench"),
    "commands.compare": ("Comparison", "compare"),
    "commands.export": ("Export", "export"),
    "commands.inspect": ("LoadSummary", "inspect"),
    "commands.kit": ("Kit", "kit"),
    "commands.plan": ("plan", "prepare", "solve"),
    "commands.replan": ("ReplanOptions", "replan"),
    "commands.verify": ("TargetResult", "Verification", "verify"),
    "flight.options": ("FlightOptions", "TrackFlightOptions"),
    "route.json_file": ("read_route",),
    "route.model": ("Route", "Waypoint"),
    "writers.order": ("ExportOptions",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return importlib.import_module("fms_opt._core").VERSION
        if name in ("aircraft", "weather"):
            return importlib.import_module(f"fms_opt.{name}")
        for home, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(f"fms_opt.{home}"), name)
        raise AttributeError(f"module 'fms_opt' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
