"""Geodesics on WGS-84, and lines made of them."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pyproj.geod import Geod

from fms_opt.units import METRES_PER_NM

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]
EARTH_RADIUS_M = 6_371_000.0  # Where a sphere will do.
_WGS84 = Geod(ellps="WGS84")
_MOST_PAIRS = 2**22  # Compared at once.


def _arrays(*values: ArrayLike) -> list[Floats]:
    # A spare last element, since pyproj takes an array of one for a scalar.
    return [np.append(np.asarray(v, np.float64), 0.0) for v in np.broadcast_arrays(*values)]


def between(
    lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike
) -> tuple[Floats, Floats]:
    """The initial true track in degrees, and the length in metres, as flat arrays."""
    lon1, lat1, lon2, lat2 = _arrays(lon1, lat1, lon2, lat2)
    track_deg, _, length_m = _WGS84.inv(lon1, lat1, lon2, lat2, inplace=True)
    return track_deg[:-1], length_m[:-1]


def along(
    lat: ArrayLike, lon: ArrayLike, track_deg: ArrayLike, distance_m: ArrayLike
) -> tuple[Floats, Floats, Floats]:
    """The latitude, longitude and true track after a distance, as flat arrays."""
    lon, lat, track_deg, distance_m = _arrays(lon, lat, track_deg, distance_m)
    end_lon, end_lat, end_track_deg = _WGS84.fwd(
        lon, lat, track_deg, distance_m, inplace=True, return_back_azimuth=False
    )
    return end_lat[:-1], end_lon[:-1], end_track_deg[:-1]


def unit_vectors(lats: Floats, lons: Floats) -> Floats:
    """From the middle of a spherical earth. They know no date line or pole."""
    lat, lon = np.radians(lats), np.radians(lons)
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


def nearest(lats: Floats, lons: Floats, among_lats: Floats, among_lons: Floats) -> NDArray[np.intp]:
    """For each position, the index of the nearest of the others."""
    among = unit_vectors(among_lats, among_lons).T
    batches = np.array_split(
        unit_vectors(lats, lons), len(lats) * len(among_lats) // _MOST_PAIRS + 1
    )
    return np.concatenate([(batch @ among).argmax(axis=1) for batch in batches])


@dataclass(frozen=True, eq=False)
class Line:
    """Two or more points joined by geodesics."""

    lats: Floats
    lons: Floats

    @cached_property
    def _legs(self) -> tuple[Floats, Floats]:
        return between(self.lats[:-1], self.lons[:-1], self.lats[1:], self.lons[1:])

    @cached_property
    def distances_m(self) -> Floats:
        """From the first point to each."""
        return np.concatenate([[0.0], np.cumsum(self._legs[1])])

    @property
    def length_m(self) -> float:
        return float(self.distances_m[-1])

    def part(self, first: int, last: int) -> "Line":
        """From one of its points to another, without measuring the legs again."""
        part = Line(self.lats[first : last + 1], self.lons[first : last + 1])
        vars(part)["_legs"] = tuple(values[first:last] for values in self._legs)
        return part

    def at(self, distances_m: ArrayLike) -> tuple[Floats, Floats, Floats]:
        """The latitude, longitude and true track at distances along the line."""
        wanted_m = np.atleast_1d(np.asarray(distances_m, np.float64))
        leg = np.searchsorted(self.distances_m[1:-1], wanted_m, side="right")
        return along(
            self.lats[leg], self.lons[leg], self._legs[0][leg], wanted_m - self.distances_m[leg]
        )


class Position(Protocol):
    @property
    def lat(self) -> float: ...
    @property
    def lon(self) -> float: ...


def line_through(positions: Sequence[Position]) -> Line:
    return Line(np.array([p.lat for p in positions]), np.array([p.lon for p in positions]))


def dense_distances_m(line: Line, spacing_nm: float) -> Floats:
    """Every point of a line, and more between them."""
    legs = [
        np.linspace(start, end, math.ceil((end - start) / (spacing_nm * METRES_PER_NM)), False)
        for start, end in itertools.pairwise(line.distances_m)
    ]
    return np.concatenate([*legs, [line.length_m]])
