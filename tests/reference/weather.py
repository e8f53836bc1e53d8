"""Raw weather in float64, read with ecCodes and netCDF4 alone, and the paper's seven steps."""

import bisect
import functools
import math
from datetime import UTC, datetime

import numpy as np


def isa(level):
    """Temperature (K) and pressure (Pa) at a flight level, from ICAO Doc 7488's constants."""
    height_m = 30.48 * level
    if height_m <= 11_000:
        kelvin = 288.15 - 0.0065 * height_m
        return kelvin, 101_325 * (kelvin / 288.15) ** 5.255880
    return 216.65, 22_632.04 * math.exp((11_000 - height_m) / 6341.616)


def calm(time_s, level, lat, lon):
    return 0.0, 0.0, isa(level)[0]


def _bracket(axis, value):
    if not axis[0] <= value <= axis[-1]:
        raise ValueError(f"{value} is outside {axis[0]} to {axis[-1]}")
    index = min(bisect.bisect_right(axis, value), len(axis) - 1) - 1
    return slice(index, index + 2), (value - axis[index]) / (axis[index + 1] - axis[index])


class RawWeather:
    """A global field, shaped (time, pressure, lat, lon, u v T) over ascending axes."""

    def __init__(self, times_s, pressures_pa, lats, lons, values):
        self.axes = [list(map(float, axis)) for axis in (times_s, pressures_pa, lats, lons)]
        self.axes[3].append(self.axes[3][0] + 360)
        self.values = np.concatenate([values, values[:, :, :, :1]], axis=3)

    def __call__(self, time_s, level, lat, lon):
        west = self.axes[3][0]
        place = (time_s, isa(level)[1], lat, west + (lon - west) % 360)
        slices, parts = zip(*map(_bracket, self.axes, place), strict=True)
        block = self.values[slices]
        for part in parts:
            block = block[0] + part * (block[1] - block[0])
        return tuple(block.tolist())


@functools.cache
def read_gfs(folder):
    import eccodes

    fields = {}
    for path in sorted(folder.glob("*.grib2")):
        with path.open("rb") as file:
            while message := eccodes.codes_grib_new_from_file(file):
                get = functools.partial(eccodes.codes_get, message)
                stamp = f"{get('validityDate')}{get('validityTime'):04}"
                valid = datetime.strptime(stamp, "%Y%m%d%H%M").replace(tzinfo=UTC).timestamp()
                values = eccodes.codes_get_values(message).reshape(181, 360)[::-1]
                fields[valid, 100 * get("level"), get("shortName")] = values
                eccodes.codes_release(message)
    times, pressures = (sorted({key[i] for key in fields}) for i in (0, 1))
    values = [[np.dstack([fields[t, p, n] for n in "uvt"]) for p in pressures] for t in times]
    return RawWeather(times, pressures, range(-90, 91), range(360), np.array(values))


@functools.cache
def read_era5(path):
    import netCDF4

    with netCDF4.Dataset(path) as file:
        names = ("eastward_wind", "northward_wind", "air_temperature")
        values = np.stack([np.array(file[name][:], np.float64).T for name in names], axis=-1)
        dates = netCDF4.num2date(
            file["time"][:], file["time"].units, only_use_cftime_datetimes=False
        )
        times = [date.replace(tzinfo=UTC).timestamp() for date in dates]
        return RawWeather(
            times, 100 * file["level"][:], file["latitude"][:], file["longitude"][:], values
        )
