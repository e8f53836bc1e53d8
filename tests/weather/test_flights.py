"""Whole flights, as a check on the weather that they read."""

from pathlib import Path

import numpy as np
import pytest

import fms_opt
from fms_opt.weather.sources import open_weather
from tests.manual import figures, spans
from tests.weather import gdps_shaped
from tests.weather.layouts import LAYOUTS
from tests.weather.writers import write_grib

FLIGHT = gdps_shaped.FLIGHT | {"graph": "paper", "start": "2022-03-19T00:30Z"}
PAIRS = (("YYZ", "AMS"), ("NRT", "ANC"))  # One crosses longitude 0, and the other 180.


def _fuels_kg(weather):
    return [fms_opt.plan(*pair, weather=weather, **FLIGHT).fuel_kg for pair in PAIRS]


@pytest.fixture(scope="module")
def plain_fuels_kg(tmp_path_factory):
    fuels_kg = _fuels_kg(write_grib(tmp_path_factory.mktemp("plain") / "weather"))
    assert len(LAYOUTS) == 36
    assert np.all(abs(np.divide(fuels_kg, _fuels_kg("isa")) - 1) > 0.01)  # The wind matters.
    return fuels_kg


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_same_winds_in_any_layout_burn_the_same_fuel(layout, plain_fuels_kg, tmp_path):
    assert _fuels_kg(LAYOUTS[layout](tmp_path / "w")) == pytest.approx(plain_fuels_kg, rel=2e-4)


def test_the_notice_of_a_missing_temperature_reaches_the_route(data):
    weather = data / "weather/layouts/gfs_1deg_uv_only_20190427.grib2"
    route = fms_opt.plan("YYZ", "AMS", weather=weather, **FLIGHT | {"start": None})
    assert any("no temperature: ISA" in notice for notice in route.notices)


@pytest.mark.skipif(not Path("/proc/self/status").exists(), reason="needs Linux's /proc")
def test_memory_does_not_grow_with_the_hours_of_a_gdps_shaped_folder(data, tmp_path):
    pressures = (200, 250)
    gdps_shaped.write_forecast(tmp_path, data / "weather/gfs_20220319", [0], pressures)
    options = FLIGHT | {"weather": str(tmp_path), "levels": "350-380"}
    one_hour = gdps_shaped.peak_memory_bytes("YYZ", "AMS", **options)
    gdps_shaped.write_filler(tmp_path, range(6, 241, 6), pressures)
    ten_days = gdps_shaped.peak_memory_bytes("YYZ", "AMS", **options)
    assert ten_days < 170 << 20
    assert ten_days < one_hour + (64 << 20)  # Decoded, the added fields would fill 2.8 GB.


def test_thinning_a_fine_grid_costs_little_fuel(data, tmp_path):
    atlantic = np.s_[866:1034, 1840:2399]  # 40 to 65 N, 84 W to 0.
    gfs = data / "weather/gfs_20220319"
    gdps_shaped.write_forecast(tmp_path, gfs, (0, 3, 9), (150, 250, 350), atlantic)
    forecast = open_weather([tmp_path], cache_bytes=1 << 26)
    result = gdps_shaped.thinning("YYZ", "SNN", forecast, 1 << 20, **FLIGHT)
    assert result.spacing_deg > gdps_shaped.STEP_DEG
    assert abs(result.predicted_percent) > 0
    *_, burned_percent, predicted_percent = figures("large-inputs.md", "`paper`")
    assert spans(result.predicted_percent / 100, predicted_percent)
    assert spans(result.burned_percent / 100, burned_percent)
