"""Real files, against what ecCodes and netCDF4 give when asked directly."""

from collections import defaultdict
from datetime import UTC, datetime

import eccodes
import netCDF4
import numpy as np
import pytest

from fms_opt.atmosphere import isa_pressure_pa, isa_temperature_k
from fms_opt.errors import InputError
from fms_opt.weather.sources import open_weather

GRIB = [
    "gfs_20220319",
    "gfs_20220317",
    "gfs_20110115_2p5.grib2",
    "layouts/ecmwf_grib1_global10deg_20240603.grib",
    "layouts/gfs_1deg_uv_only_20190427.grib2",
]
_LONG = ("eastward_wind", "northward_wind", "air_temperature")
NETCDF = {  # The names of u, v and T, of the time and of the level, and a member.
    "era5_20190105_global_2deg.nc": (_LONG, "time", "level", None),
    "layouts/era5_oldcds_int16_europe_201806.nc": ("uvt", "time", "level", None),
    "layouts/era5_newcds_portugal_202210.nc": ("uvt", "valid_time", "pressure_level", None),
    "layouts/era5_ensemble_brazil_20190810.nc": ("uvt", "time", "level", 7),
    "layouts/gfs_pycontrails_natl_20220101.nc": (_LONG, "time", "level", None),
}
REFUSED = {
    "layouts/nam_lambert_20070124.grib2": r"projected \(lambert\)",
    "layouts/CMC_glb_TMP_ISBL_1_latlon.24x.24_2021051800_P000.grib2": "temperature.* but no wind",
}


def test_every_file_is_listed(data):
    root = data / "weather"
    listed = {root / name for name in (*GRIB, *NETCDF, *REFUSED)}
    files = [path for path in root.rglob("*") if path.is_file()]
    assert [path for path in files if not {path, path.parent} & listed] == []


def _points(forecast):
    """Seeded points and the four corners: rows, columns, latitudes and longitudes."""
    grid, random = forecast.grid, np.random.default_rng(1)
    rows = np.append(random.integers(len(grid.lats_deg), size=20), [0, 0, -1, -1])
    columns = np.append(random.integers(len(grid.lons_deg), size=20), [0, -1, 0, -1])
    rows, columns = rows % len(grid.lats_deg), columns % len(grid.lons_deg)
    return rows, columns, grid.lats_deg[rows], grid.lons_deg[columns]


def _compare(forecast, time_s, profiles):
    """`profiles` holds, for u, v and T, the values at `_points` by pressure in hPa."""
    levels = tuple(filter(forecast.covers, range(250, 460, 10)))
    assert len(levels) >= 6
    values = forecast.read(forecast.times_s.index(time_s), levels, *_points(forecast)[:2])
    for part, profile in enumerate(profiles):
        held = sorted(profile)
        columns = np.array([profile[hpa] for hpa in held]).T
        direct = [np.interp(isa_pressure_pa(levels) / 100, held, column) for column in columns]
        direct = direct or [isa_temperature_k(levels)] * len(values)
        np.testing.assert_allclose(values[:, part], direct, rtol=2e-7, atol=1e-5)


def _time_s(handle, kind):
    day, clock = (eccodes.codes_get(handle, kind + key) for key in ("Date", "Time"))
    return datetime.strptime(f"{day}{clock:04}", "%Y%m%d%H%M").replace(tzinfo=UTC).timestamp()


@pytest.fixture
def multi_field_support():
    eccodes.codes_grib_multi_support_on()
    yield
    eccodes.codes_grib_multi_support_off()


@pytest.mark.parametrize("name", GRIB)
def test_grib_values_equal_those_of_eccodes(name, data, multi_field_support):
    source = data / "weather" / name
    forecast = open_weather([source])
    direct, where = defaultdict(lambda: defaultdict(dict)), None
    for path in sorted(source.iterdir()) if source.is_dir() else [source]:
        with path.open("rb") as file:
            while handle := eccodes.codes_grib_new_from_file(file):
                if where is None:
                    lats = eccodes.codes_get_array(handle, "latitudes")
                    lons = eccodes.codes_get_array(handle, "longitudes")
                    where = [
                        np.flatnonzero((lats == lat) & (lons == lon % 360)).item()
                        for lat, lon in zip(*_points(forecast)[2:], strict=True)
                    ]
                if eccodes.codes_get(handle, "typeOfLevel") == "isobaricInhPa":
                    run = direct[_time_s(handle, "validity"), _time_s(handle, "data")]
                    profile = run[eccodes.codes_get(handle, "shortName")]
                    level = eccodes.codes_get(handle, "level")
                    profile[level] = eccodes.codes_get_values(handle)[where]
                eccodes.codes_release(handle)
    eccodes.codes_grib_multi_support_off()
    newest = {time_s: direct[time_s, run_s] for time_s, run_s in sorted(direct)}
    assert forecast.times_s == tuple(newest)
    for time_s, fields in newest.items():
        _compare(forecast, time_s, [fields[part] for part in "uvt"])


@pytest.mark.parametrize("name", NETCDF)
def test_netcdf_values_equal_those_of_netcdf4(name, data):
    names, time, level, member = NETCDF[name]
    forecast = open_weather([data / "weather" / name], member)
    with netCDF4.Dataset(data / "weather" / name) as dataset:
        dates = netCDF4.num2date(dataset[time][:], dataset[time].units)
        times_s = [datetime.fromisoformat(f"{date}Z").timestamp() for date in dates]
        assert list(forecast.times_s) == times_s
        lats, lons = _points(forecast)[2:]
        where = {
            "latitude": [dataset["latitude"][:].tolist().index(lat) for lat in lats],
            "longitude": [dataset["longitude"][:].tolist().index(lon) for lon in lons],
            "number": member,
        }
        arrays = [dataset[part][:] for part in names]
        dimensions, held = dataset[names[0]].dimensions, dataset[level][:].tolist()
    for index in (0, len(times_s) // 2, len(times_s) - 1):
        picks = {
            hpa: tuple((where | {time: index, level: k})[dimension] for dimension in dimensions)
            for k, hpa in enumerate(held)
        }
        profiles = [{hpa: array[pick] for hpa, pick in picks.items()} for array in arrays]
        _compare(forecast, times_s[index], profiles)


@pytest.mark.parametrize("name", REFUSED)
def test_a_file_that_cannot_be_flown_is_refused_with_its_cause(name, data):
    with pytest.raises(InputError, match=REFUSED[name]):
        open_weather([data / "weather" / name])


def test_the_real_gdps_field_lands_where_eccodes_puts_it(data, tmp_path):
    """Its temperature is relabelled as two levels of u and v, less 250, to make it flyable."""
    with next((data / "weather/layouts").glob("CMC_*")).open("rb") as file:
        handle = eccodes.codes_grib_new_from_file(file)
    eccodes.codes_set(handle, "offsetValuesBy", -250.0)
    with (tmp_path / "gdps").open("wb") as file:
        for name, level in (("u", 200), ("v", 200), ("u", 300), ("v", 300)):
            eccodes.codes_set(handle, "shortName", name)
            eccodes.codes_set(handle, "level", level)
            eccodes.codes_write(handle, file)
    forecast = open_weather([tmp_path / "gdps"])
    rows, columns, lats, lons = _points(forecast)
    stored = {key: eccodes.codes_get_array(handle, key) for key in ("latitudes", "longitudes")}
    where = [
        np.flatnonzero(
            (abs(stored["latitudes"] - lat) < 0.01)
            & ((stored["longitudes"] - lon + 0.01) % 360 < 0.02)
        ).item()
        for lat, lon in zip(lats[:6], lons[:6], strict=True)
    ]
    direct = eccodes.codes_get_values(handle)[where]
    np.testing.assert_allclose(forecast.read(0, (350,), rows, columns)[:6, 0, 0], direct, atol=1e-5)
