"""GPSBabel, aviconv-fpl, arinc424 and Shapely read what we write."""

import csv
import io
import json
import socket
from datetime import UTC, datetime

import pytest
import shapely

from tests.writers.programs import need, run_offline
from tests.writers.readers import Read, arinc424_position, assert_positions, written
from tests.writers.routes import WGS84, atlantic, expected_points, made_up, pacific

ROUTES = {
    "atlantic": atlantic,
    "pacific": pacific,
    "south": lambda: made_up([(-33.99999, -0.3), (-34.25, 0.99999), (-35, 2)], [350, 350, 370]),
}


@pytest.fixture(params=ROUTES)
def route(request, monkeypatch):
    monkeypatch.delattr(socket, "socket")  # These readers have no business on a network.
    return ROUTES[request.param]()


def gpsbabel(format, path, *options):
    need("gpsbabel")
    command = ["gpsbabel", *options, "-i", format, "-f", path, "-o", "unicsv,utc=0", "-F", "-"]
    return list(csv.DictReader(io.StringIO(run_offline(*command).stdout)))


@pytest.mark.parametrize(("format", "mode"), [("gpx", "-r"), ("kml", "-w")])
def test_gpsbabel_reads_positions_heights_names_and_times(route, format, mode, tmp_path):
    written(route, format, tmp_path, name='<b>Zürich & "back"</b>')
    rows, ours = gpsbabel(format, tmp_path / f"route.{format}", mode), expected_points(route)
    assert_positions([Read(float(r["Latitude"]), float(r["Longitude"])) for r in rows], ours, 1e-6)
    heights_m = [30.48 * point[2] for point in ours]
    assert [float(row["Altitude"]) for row in rows] == pytest.approx(heights_m, abs=0.051)
    times = {
        row["Name"]: datetime.strptime(row["Date"] + row["Time"], "%Y/%m/%d%H:%M:%S")
        for row in rows
    }
    for point in route.waypoints:
        assert times[point.ident].replace(tzinfo=UTC) == datetime.fromisoformat(point.time)


def test_gpsbabel_reads_the_kml_track(route, tmp_path):
    written(route, "kml", tmp_path)
    rows = gpsbabel("kml", tmp_path / "route.kml", "-t")
    lons, lats = ([float(row[key]) for row in rows] for key in ("Longitude", "Latitude"))
    assert WGS84.line_length(lons, lats) / 1852 == pytest.approx(route.distance_nm, abs=0.02)


def test_shapely_reads_the_geojson_track_which_never_jumps_the_date_line(route, tmp_path):
    track = json.loads(written(route, "geojson", tmp_path))["features"][0]
    line = shapely.from_geojson(json.dumps(track))
    assert WGS84.geometry_length(line) / 1852 == pytest.approx(route.distance_nm, abs=0.02)
    assert line.length < 120  # In degrees: a jump would add 360.


def test_aviconv_reads_field_15(route, tmp_path):
    aviconv_fpl = pytest.importorskip("aviconv_fpl")

    def parse(field):
        message = f"(FPL-TST1-IS\n-A310/H-SDFGHIRWXY/S\n-CYYZ0000\n-{field}\n-EHAM0615\n-0)"
        return aviconv_fpl.parse(message).route

    whole, ours = parse(written(route, "icao", tmp_path).decode().strip()), expected_points(route)
    assert (whole.speed.value, whole.level.value) == (round(100 * ours[0][3]), ours[0][2])
    cruise, points, flown = whole, [], []
    for leg in whole.legs[1:-1]:
        # It takes a point with a change for a name, unchecked, so that goes in again as a route.
        if leg.kind != "coordinate_waypoint":
            position, change = leg.raw.split("/")
            cruise = parse(f"{change} {position}")
            (leg,) = cruise.legs
        points.append(Read(leg.lat, leg.lon))
        flown.append((cruise.speed.kind, cruise.speed.value, cruise.level.kind, cruise.level.value))
    assert_positions(points, ours, 1 / 60)
    assert flown == [
        ("M", round(100 * point[3]), "F", following[2])
        for point, following in zip(ours, [*ours[1:], ours[-1]], strict=True)
    ]


def test_arinc424_reads_the_records(route, tmp_path):
    arinc424 = pytest.importorskip("arinc424")
    records = []
    for line in written(route, "arinc424", tmp_path, name="nat 1").decode().splitlines():
        record = arinc424.Record()
        assert record.read(line)
        records.append({field.name: field.value.strip() for field in record.fields})
    ours = expected_points(route)
    fixes, legs = records[: len(ours)], records[len(ours) :]
    positions = [arinc424_position(f["Waypoint Latitude"], f["Waypoint Longitude"]) for f in fixes]
    assert_positions([Read(*position) for position in positions], ours, 0.01 / 3600)
    assert {(f["Section Code"], f["Datum Code"]) for f in fixes} == {("EA", "WGE")}
    assert [leg["To Fix"] for leg in legs] == [fix["Waypoint Identifier"] for fix in fixes]
    assert [leg["Cruise Altitude"] for leg in legs] == [f"FL{point[2]}" for point in ours]
    assert [int(leg["Sequence Number"]) for leg in legs] == list(range(10, 10 * len(ours) + 1, 10))
    keys = ("From Airport/Fix", "To Airport/Fix", "Company Route ID", "VIA")
    ends = (route.origin.icao, route.destination.icao)
    assert {tuple(leg[key] for key in keys) for leg in legs} == {(*ends, "NAT1", "DIR")}
    assert [int(each["File Record No"]) for each in records] == list(range(1, len(records) + 1))
