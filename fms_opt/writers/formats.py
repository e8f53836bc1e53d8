"""The table of formats. It names each one's writer without importing it."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["route", "json", "picture"]


@dataclass(frozen=True)
class Format:
    name: str
    suffix: str
    title: str
    kind: Kind = "route"
    writer: str = ""  # "module.function", under fms_opt.writers.
    needs_airports: bool = False
    # Of what a point has, in the order of CONTENTS. "Steps" are levels that are no constraints.
    holds: tuple[str, ...] = ()


CONTENTS = ("levels", "Mach", "times", "fuel", "wind")
_LEVELS = ("levels",)

# Of two formats with one suffix, the first is that suffix's default.
FORMATS = (
    Format("fms", ".fms", "X-Plane 1100", "route", "xplane.write", True, _LEVELS),
    Format("fgfp", ".fgfp", "FlightGear", "route", "flightgear.write", False, CONTENTS[:2]),
    Format("scn", ".scn", "BlueSky", "route", "bluesky.write", False, CONTENTS[:2]),
    Format("pln", ".pln", "MSFS 2020", "route", "msfs.write_2020", True, _LEVELS),
    Format("msfs2024", ".pln", "MSFS 2024", "route", "msfs.write_2024", True, _LEVELS),
    Format("fsx", ".pln", "FSX and P3D", "route", "msfs.write_fsx", True, _LEVELS),
    Format("fpl", ".fpl", "Garmin", "route", "garmin.write"),
    Format("icao", ".icao", "ICAO field 15", "route", "icao.write", False, CONTENTS[:2]),
    Format("arinc424", ".424", "ARINC 424", "route", "arinc424.write", True, _LEVELS),
    Format("arinc702a", ".fpn", "ARINC 702A", "route", "arinc702a.write", True, ("steps",)),
    Format("gpx", ".gpx", "GPX", "route", "gpx.write", False, ("levels", "times")),
    Format("kml", ".kml", "KML", "route", "kml.write", False, CONTENTS[:4]),
    Format("geojson", ".geojson", "GeoJSON", "route", "geojson.write", False, CONTENTS[:4]),
    Format("csv", ".csv", "navigation log", "route", "navlog.write", False, CONTENTS),
    Format("json", ".json", "route JSON", "json"),
    Format("png", ".png", "picture", "picture"),
    Format("svg", ".svg", "picture", "picture"),
    Format("pdf", ".pdf", "picture", "picture"),
)
