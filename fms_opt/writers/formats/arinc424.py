"""ARINC 424 records: an enroute waypoint (EA) for each free point, then a company route (R).

The standard is not public. The columns are those of the arinc424 package on PyPI.
"""

import hashlib
import string

from fms_opt.nav.filed import DIRECT
from fms_opt.nav.regions import airport_region
from fms_opt.writers import naming
from fms_opt.writers.file_points import FilePoint
from fms_opt.writers.formats import Format
from fms_opt.writers.itinerary import Itinerary, check_count
from fms_opt.writers.rounding import HUNDREDTH_SECONDS, minutes_and_hundredths, split_position
from fms_opt.writers.typed_steps import where_steps_begin

_TAILORED = "TXXX"  # XXX stands for the customer's code.
_MOST_SEQUENCED = 999
_BODY_COLUMNS = 123
_SECTIONS = {"point": "EA", "fix": "EA", "vor": "D ", "ndb": "DB", "airport": "PA"}
_LETTERS, _DIGITS = string.ascii_uppercase, string.digits
_IDENT_SIGNS = (_LETTERS, _LETTERS, _LETTERS + _DIGITS, _LETTERS + _DIGITS, _DIGITS)

Fields = dict[int, str]  # By first column, counted from 1.


def write(itinerary: Itinerary) -> bytes:
    check_count(itinerary, _MOST_SEQUENCED, "an ARINC 424 company route")
    origin, destination = itinerary.airports
    region, idents = airport_region(origin), _idents(itinerary)
    spacing = 10 if 10 * len(itinerary.points) <= _MOST_SEQUENCED else 1
    route = {
        5: "R",
        7: origin.icao,
        13: region + "PA",
        17: destination.icao,
        23: airport_region(destination) + "PA",
        27: naming.capitals(itinerary.name, 10, "ROUTE"),
    }
    free = {idents[point]: point for point in itinerary.points if point.kind == "point"}
    records = [_waypoint(point, ident, region) for ident, point in free.items()]
    for number, point in enumerate(itinerary.points, 1):
        leg = {
            37: f"{number * spacing:03}",
            40: "DIR" if point.via == DIRECT else f"AWY{point.via:.6}",
            52: idents[point],
            58: f"{region if point.kind == 'point' else point.region:2}{_SECTIONS[point.kind]}",
            73: f"FL{point.flight_level:03}" if itinerary.constraint_ft(point) else "",
        }
        records.append(route | leg)
    lines = (f"{_lay_out(each)}{n:05}{itinerary.cycle}\n" for n, each in enumerate(records, 1))
    return "".join(lines).encode("ascii")


def notices(itinerary: Itinerary, format: Format) -> list[str]:
    return where_steps_begin(itinerary, _idents(itinerary).__getitem__)


def _idents(itinerary: Itinerary) -> dict[FilePoint, str]:
    """Name each free point by a hash of its position, so that several routes fit one database.

    Two positions share an ident with a chance of 1 in 8.7 million.
    """
    idents, taken = {}, dict[str, str]()
    for point in itinerary.points:
        ident = point.ident
        if point.kind == "point":
            position = "".join(_position(point))
            ident = _hashed(position)
            while taken.setdefault(ident, position) != position:
                ident = _hashed(position + ident)
        idents[point] = ident
    return idents


def _hashed(text: str) -> str:
    number, ident = int.from_bytes(hashlib.sha256(text.encode()).digest()), ""
    for signs in _IDENT_SIGNS:
        number, index = divmod(number, len(signs))
        ident += signs[index]
    return ident


def _position(point: FilePoint) -> list[str]:
    return [
        "{}{}{:02}{:04}".format(angle.hemisphere, angle.degrees, *minutes_and_hundredths(angle))
        for angle in split_position(point.lat, point.lon, HUNDREDTH_SECONDS)
    ]


def _waypoint(point: FilePoint, ident: str, region: str) -> Fields:
    lat, lon = _position(point)
    return {
        5: "EAENRT",
        14: ident,
        20: region + "0",
        27: "W",
        31: "H",
        33: lat,
        42: lon,
        85: "WGE",
        99: point.ident.upper(),
    }


def _lay_out(fields: Fields) -> str:
    line = _TAILORED
    for column, text in sorted(fields.items()):
        line = line.ljust(column - 1) + text
    return line.ljust(_BODY_COLUMNS)
