import pytest

from fms_opt.weather import show
from tests.running import run
from tests.weather.writers import LATS, LONS, grib_messages, write_grib, write_netcdf


def test_show_prints_what_a_file_covers(tmp_path):
    path = write_grib(tmp_path / "pacific", lats=LATS[4:13], lons=LONS[28:49])
    assert run("weather show", path).text.splitlines() == [
        "Weather    pacific (NCEP, GRIB, 5 degree, run 2022-03-19T00:00:00Z)",
        "Files      1",
        "Area       latitude 30 to 70, longitude 140 to -120",
        "Grid       21 x 9 points, 5 x 5 degrees apart",
        "Fields     u, v, temperature",
        "Pressures  150, 200, 250, 300, 400 hPa",
        "Levels     FL240 to FL440",
        "Times      3 from 2022-03-19T00:00:00Z to 2022-03-19T09:00:00Z, 3 to 6 h apart",
        "Runs       2022-03-19T00:00:00Z",
    ]
    report = run("weather show", path, "--json").json
    assert report["times"][1] == "2022-03-19T03:00:00Z"
    assert (report["west_deg"], report["east_deg"], report["all_longitudes"]) == (140, -120, False)


def test_show_describes_built_in_weather():
    assert "synthetic" in run("weather show", "demo").text
    assert show("isa").times == ()


def test_show_describes_weather_that_cannot_be_flown_as_it_is(tmp_path):
    (tmp_path / "cut").write_bytes(b"".join(grib_messages()[:-1]))
    gap = "no northward wind (v) at 400 hPa for 2022-03-19T09:00:00Z"
    assert show(tmp_path / "cut").missing == (gap,)
    assert gap in run("weather show", tmp_path / "cut").text
    warm = show(write_grib(tmp_path / "t", names="t"))
    assert (warm.missing, warm.flight_levels) == (("no wind at all",), ())
    order = ("number", "time", "level", "lat", "lon")
    ensemble = show(write_netcdf(tmp_path / "e", order=order, extra=("number", (1, 4))))
    assert ensemble.members == (1, 4)
    assert "--member" in ensemble.notices[0]


def test_fetch_names_the_folder_to_plan_with(server, tmp_path):
    options = ["--base-url", server.url, "--start", "2022-03-19T00:00Z", "--levels", "350"]
    places = ["-33.9,151.2", "-37.7,144.8"]
    text = run("weather fetch", *places, *options, "-o", tmp_path / "out").text
    assert "12 downloaded, 0 from the cache" in text
    assert f"--weather {tmp_path / 'out'}" in text
    report = run("weather fetch", "--hours", "3", *options, "--json").json
    assert (report["run"], report["downloaded"]) == ("2022-03-19T00:00:00Z", 0)
    assert run("weather fetch", "--hour", "3", *options).failed(2, "no such option")
    assert run("weather fetch", "YYZ", *options).failed(2, "two places")


@pytest.mark.parametrize("command", [[], ["show"], ["fetch"]])
def test_help_has_an_example(command):
    assert "Example: fms-opt weather" in run("weather", *command, "--help").text
