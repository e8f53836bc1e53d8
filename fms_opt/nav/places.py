"""End points as users name them: airport codes and coordinates."""

import csv
import functools
import re
from dataclasses import dataclass
from pathlib import Path

from fms_opt.errors import InputError

MIN_CRUISE_NM = 25  # Two end points nearer than this have no cruise between them.

_NUMBER = r"(?:\d+(?:\.\d*)?|\.\d+)"
_SIGNED = re.compile(rf"([+-]?{_NUMBER})\s*,\s*([+-]?{_NUMBER})")
_LETTERED = re.compile(rf"({_NUMBER})°?\s*([NS])\s*,\s*({_NUMBER})°?\s*([EW])")
# As in an ICAO flight plan: degrees, or degrees and minutes.
_PACKED = re.compile(r"(\d\d)([0-5]\d)?([NS])(\d\d\d)([0-5]\d)?([EW])")
# airportsdata has held these Belgian and Luxembourg positions as degrees, minutes and seconds
# behind a decimal point: 50.5405 for 50 54 05 N. Each is corrected only while it is unchanged.
_SEXAGESIMAL = {
    "EBAW": (51.1122, 4.2737),
    "EBBE": (50.4528, 4.4601),
    "EBBL": (51.1006, 5.2812),
    "EBBR": (50.5405, 4.2904),
    "EBBX": (49.533, 5.1326),
    "EBCI": (50.2736, 4.271),
    "EBCV": (50.3433, 3.4952),
    "EBDT": (51.0005, 5.0345),
    "EBFN": (51.0525, 2.391),
    "EBFS": (50.1436, 4.3845),
    "EBKT": (50.4907, 3.1233),
    "EBLG": (50.3811, 5.2634),
    "EBMB": (50.5405, 4.2904),
    "EBOS": (51.1156, 2.5144),
    "EBSU": (50.0203, 5.2624),
    "EBUL": (51.0839, 3.2832),
    "EBWE": (51.2339, 4.5733),
    "ELLX": (49.3724, 6.1216),
}


@dataclass(frozen=True)
class Airport:
    icao: str
    iata: str
    name: str
    lat: float
    lon: float
    elevation_ft: float

    @property
    def codes(self) -> set[str]:
        """The codes that a plan may give it. The FAA's own is mostly ICAO's without its K."""
        return {self.icao, self.iata, self.icao.removeprefix("K")} - {""}


@dataclass(frozen=True)
class Place:
    lat: float
    lon: float
    airport: Airport | None = None


def parse_place(value: str | tuple[float, float], option: str) -> Place:
    """Read an airport's code, `46.352,-71.17`, `33.9S,151.2E`, `51N050W` or a (lat, lon) pair."""
    if isinstance(value, str):
        text = value.strip().upper().replace("\N{MINUS SIGN}", "-")
        if re.fullmatch(r"[A-Z0-9]{3,4}", text):
            airport = _find_airport(text, option)
            return Place(airport.lat, airport.lon, airport)
        position = _read_coordinates(text)
    else:
        position = (float(value[0]), float(value[1])) if len(value) == 2 else None
    if position is None:
        raise InputError(
            f"{option}: {value!r} is neither an airport code nor a position. "
            "Write YYZ, CYYZ, 46.352,-71.17, 33.9S,151.2E or 51N050W."
        )
    lat, lon = position
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        raise InputError(
            f"{option}: {value!r} is off the globe. Give the latitude (-90 to 90) first, "
            "then the longitude (-180 to 180)."
        )
    return Place(lat, lon)


def _read_coordinates(text: str) -> tuple[float, float] | None:
    if match := _SIGNED.fullmatch(text):
        return float(match[1]), float(match[2])
    if match := _LETTERED.fullmatch(text):
        return _signed(float(match[1]), match[2]), _signed(float(match[3]), match[4])
    if match := _PACKED.fullmatch(text):
        lat = int(match[1]) + int(match[2] or 0) / 60
        lon = int(match[4]) + int(match[5] or 0) / 60
        return _signed(lat, match[3]), _signed(lon, match[6])
    return None


def _signed(degrees: float, hemisphere: str) -> float:
    return -degrees if hemisphere in "SW" else degrees


def _decimal_deg(sexagesimal: float) -> float:
    digits = round(sexagesimal * 10_000)
    return round(digits // 10_000 + digits // 100 % 100 / 60 + digits % 100 / 3600, 4)


@functools.cache
def _airport_table() -> bytes:
    import airportsdata

    return Path(airportsdata.__file__).with_name("airports.csv").read_bytes()


@functools.lru_cache(maxsize=1024)  # A schedule names each airport many times.
def _find_row(table: bytes, code: str) -> dict[str, str] | None:
    # airportsdata.load() parses 28,000 rows, which takes longer than the rest of the preparation.
    column = "iata" if len(code) == 3 else "icao"
    header = next(csv.reader([table[: table.index(b"\n")].decode()]))
    for hit in re.finditer(f'"{code}"'.encode(), table):
        start = table.rfind(b"\n", 0, hit.start()) + 1
        line = table[start : table.find(b"\n", hit.end())].decode()
        row = dict(zip(header, next(csv.reader([line])), strict=False))
        if row[column] == code:
            return row
    return None


def _find_airport(code: str, option: str) -> Airport:
    if row := _find_row(_airport_table(), code):
        lat, lon, elevation_ft = (float(row[key]) for key in ("lat", "lon", "elevation"))
        if _SEXAGESIMAL.get(row["icao"]) == (lat, lon):
            lat, lon = _decimal_deg(lat), _decimal_deg(lon)
        return Airport(row["icao"], row["iata"], row["name"], lat, lon, elevation_ft)
    raise InputError(
        f"{option}: unknown airport {code!r}. Give an IATA or ICAO code, such as YYZ or CYYZ, "
        "or a position, such as 46.352,-71.17."
    )
