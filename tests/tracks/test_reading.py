import gzip
import io
import json
import re
import sys
import zipfile

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given, strategies as st

from fms_opt.errors import InputError
from fms_opt.parse.table import MAX_BYTES
from fms_opt.tracks import points as limits
from fms_opt.tracks.points import TrackOptions
from fms_opt.tracks.reading import read_points
from tests.running import run
from tests.tracks.samples import (
    as_csv,
    as_gpx,
    as_kml,
    as_trace,
    cruise_of,
    fixes,
    profile_of,
    save,
    spell,
)

ROWS = fixes(lat=lambda minutes: -0.5 - minutes / 1000)
CSV, KML = as_csv(ROWS), as_kml(ROWS)
TIMES, LATS, LONS, FEET = map(list, zip(*ROWS, strict=True))
TRAFFIC = {
    "timestamp": [1000 * time_s for time_s in TIMES],
    "icao24": ["4ca814"] * len(ROWS),
    "latitude": LATS,
    "longitude": LONS,
    "altitude": FEET,
    "groundspeed": [466.5] * len(ROWS),
}


def zipped(name, text):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(name, text)
    return content.getvalue()


def parquet(columns):
    content = io.BytesIO()
    pq.write_table(pa.table(columns), content)
    return content.getvalue()


def lines(header, form):
    return "\n".join([header, *(form(*row) for row in ROWS)])


def commas(text):
    return re.sub(r"(?<=\d)\.(?=\d)", ",", text)


FR24 = lines(
    "Timestamp,UTC,Callsign,Position,Altitude,Speed,Direction",
    lambda t, lat, lon, ft: f'{t},{spell(t)},TST1,"{lat},{lon}",{ft},466,90',
)
FORMS = {
    "csv": CSV,
    "utf-16": CSV.encode("utf-16"),
    "bom, crlf": CSV.replace("\n", "\r\n").encode("utf-8-sig"),
    "title, code page": ("Vol d'été\n\n" + CSV.replace("\n", "\n,,,\n")).encode("cp1252"),
    "decimal commas": commas(CSV.replace(",", ";")),
    "tabs, capitals": as_csv(ROWS, "TIME (UTC)\tLAT\tLNG\tAlt [FEET]", gap="\t"),
    "metres": as_csv(ROWS, "time,lat,lon,altitude (m)", scale=0.3048),
    "flight levels": as_csv(ROWS, "time,lat,lon,FL", scale=0.01),
    "units in cells": lines(
        "time,lat,lon,alt", lambda t, a, o, f: f"{t},{-a}S,{o}E,{f * 0.3048} m"
    ),
    "plurals": as_csv(ROWS, "time,lats,lons,alt_ft"),
    "month names": as_csv(ROWS, time=lambda t: spell(t, "%d %b %Y %I:%M:%S %p")),
    "offset": as_csv(ROWS, time=lambda t: spell(t - 5 * 3600, "%Y/%m/%d %H:%M-05:00")),
    "date and time": as_csv(ROWS, "date,time,lat,lon,alt_ft", lambda t: spell(t, "%F,%T")),
    "gzip": gzip.compress(CSV.encode()),
    "fr24": FR24,
    "fr24, decimal commas": commas(FR24),
    "fr24, epoch spoiled by a spreadsheet": re.sub(r"(?m)^\d{10}", "1.65E+09", FR24),
    "opensky": lines(
        "time,icao24,lat,lon,baroaltitude,geoaltitude",
        lambda t, lat, lon, ft: f"{t},4ca814,{lat},{lon},{ft * 0.3048},{ft * 0.32}",
    ),
    "kml": KML,
    "kml, utf-16": KML.encode("utf-16"),
    "kml, bom, crlf": ("\n " + KML).replace("\n", "\r\n").encode("utf-8-sig"),
    "kml, code page": KML.encode("cp1252"),
    "kml, decimal commas": re.sub("(?<=coord>).*(?=<)", lambda m: commas(m[0]), KML),
    "kml, capitals": KML.replace("when>", "WHEN>").replace("gx:Track", "Track"),
    "kml, offset": as_kml(ROWS, lambda t: spell(t + 7200, "%F %T+02:00")),
    "kmz": zipped("doc.kml", KML),
    "kml, placemarks": lines(
        "<kml>",
        lambda t, lat, lon, ft: (
            f"<Placemark><TimeStamp><when>{spell(t)}</when></TimeStamp><Point>"
            f"<coordinates>{lon}, {lat}, {ft * 0.3048}</coordinates></Point></Placemark>"
        ),
    )
    + "</kml>",
    "gpx": as_gpx(ROWS),
    "readsb": gzip.compress(as_trace(ROWS).encode()),
    "fr24 json": '{"result": {"response": {"data": {"flight": {"track": '
    + json.dumps(
        [
            {"timestamp": t, "latitude": lat, "longitude": lon, "altitude": {"feet": ft}}
            for t, lat, lon, ft in ROWS
        ]
    )
    + "}}}}}",
    "opensky json": json.dumps(
        {"icao24": "4ca814", "path": [[*row[:3], row[3] * 0.3048, 90, False] for row in ROWS]}
    ),
    "pandas columns": json.dumps({k: dict(enumerate(v)) for k, v in TRAFFIC.items()}),
    "pandas records": json.dumps([{k: v[i] for k, v in TRAFFIC.items()} for i in range(len(ROWS))]),
    "parquet": parquet(TRAFFIC | {"timestamp": pa.array(TRAFFIC["timestamp"], "timestamp[ms]")}),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_points(tmp_path, form):
    points = read_points(save(tmp_path, FORMS[form]), TrackOptions())
    found = np.column_stack([points.times_s, points.lats, points.lons, points.altitudes_ft])
    assert found.tolist() == [list(row) for row in ROWS]
    assert len(points.notices) == (form == "gpx")


GROUNDED = [(t, lat, lon, ft or "ground") for t, lat, lon, ft in ROWS]
TEXTS = {"time": TIMES, "lat": LATS, "lon": LONS, "alt_baro": [str(r[3]) for r in GROUNDED]}
ON_THE_GROUND = {
    "csv": as_csv(GROUNDED),
    "csv, units in cells": lines(
        "time,lat,lon,alt", lambda t, a, o, f: f"{t},{a},{o},{f'{f} ft' if f else 'GND'}"
    ),
    "flight levels": lines(
        "time,lat,lon,FL", lambda t, a, o, f: f"{t},{a},{o},{f / 100 or 'Ground'}"
    ),
    "kml": KML.replace(" 0.0<", " ground<"),
    "gpx": as_gpx(ROWS, height=lambda ft: ft * 0.3048 or "ground"),
    "readsb": as_trace(GROUNDED),
    "fr24 json": FORMS["fr24 json"].replace('"feet": 0}', '"feet": "ground"}'),
    "opensky json": FORMS["opensky json"].replace("0.0, 90, false", "null, 90, true"),
    "columns": json.dumps(TEXTS),
    "parquet": parquet(TEXTS),
}


@pytest.mark.parametrize("form", ON_THE_GROUND)
def test_ground_is_an_altitude_in_every_format(tmp_path, form):
    points = read_points(save(tmp_path, ON_THE_GROUND[form]), TrackOptions())
    assert points.altitudes_ft.tolist() == FEET


def test_a_days_trace_gives_its_longest_flight(tmp_path):
    day = fixes([(0, 0), (30, 0), (45, 31_000), (80, 31_000), (95, 0), (200, 0)])
    day += [(t + 12_060, *rest) for t, *rest in fixes(first_lon=day[-1][2])]
    cruise = cruise_of(tmp_path, as_trace([(*row[:3], row[3] or "ground") for row in day]))
    assert profile_of(cruise) == ([(227, 340), (291, 360)], 361)
    assert "2 cruises" in " ".join(cruise.notices)


def test_a_trail_may_jump_to_another_airport(tmp_path):
    earlier = [(t - 4200, *rest) for t, *rest in fixes([(0, 31_000), (69, 31_000)], first_lon=-90)]
    seam = f'</trkseg><trkseg><trkpt lon="{LONS[0]}"'
    trail = as_gpx(earlier + ROWS).replace(f'<trkpt lon="{LONS[0]}"', seam)
    assert profile_of(cruise_of(tmp_path, trail)) == ([(26, 340), (90, 360)], 160)


def test_a_traces_flags_are_used(tmp_path):
    level = fixes([(0, 35_000), (100, 35_000)])
    cruise = cruise_of(tmp_path, as_trace(level, lambda index: 2 * (index == 30)))
    assert profile_of(cruise) == ([(30, 350)], 100)
    gps = [(*row[:3], 36_000 if 40 <= i < 60 else 35_000) for i, row in enumerate(level)]
    cruise = cruise_of(tmp_path, as_trace(gps, lambda index: 8 * (40 <= index < 60)))
    assert (cruise.steps, "20 points with a GPS height" in cruise.notices[0]) == ((), True)
    assert "GPS heights" in cruise_of(tmp_path, as_trace(level, lambda _: 8)).notices[0]


@pytest.mark.parametrize(
    "content",
    [
        as_trace(ROWS, t="B789"),
        lines("time,lat,lon,alt_ft,x", lambda *row: ",".join(map(str, row)) + ",B789"),
        parquet(TRAFFIC | {"typecode": ["B789"] * len(ROWS)}),
    ],
    ids=range(3),
)
def test_another_type_than_the_one_flown_is_named(tmp_path, content):
    line, notice = f"compare {save(tmp_path, content)} --reach 0", "names the type 'B789'"
    assert notice in run(line).text
    assert notice not in run(line, "--aircraft", "B789").text


PLACEMARK = "<Placemark><TimeStamp><when>2022-03-04</when></TimeStamp><Point><coordinates>1,2,3"
PASSED_OVER = {
    "start with # were not read: 1, the first on line 6": CSV.replace(
        "\n" + spell(TIMES[4]), "\n#x"
    ),
    "above the header were not read: 3": as_csv(ROWS[:2], "t,lat,lon,alt") + CSV,
    "'altitude' is not used: 'baro altitude' is": lines(
        "time,lat,lon,altitude,baro altitude", lambda t, a, o, f: f"{t},{a},{o},{f + 900},{f}"
    ),
    "1 placemarks": KML.replace("</kml>", PLACEMARK + "</coordinates></Point></Placemark></kml>"),
    "above the ground": KML.replace(
        "<when>", "<altitudeMode>relativeToGround</altitudeMode><when>", 1
    ),
}


@pytest.mark.parametrize("words", PASSED_OVER)
def test_what_is_passed_over_is_named(tmp_path, words):
    assert words in " ".join(cruise_of(tmp_path, PASSED_OVER[words]).notices)


@pytest.mark.parametrize("form", ["decimal commas", "title, code page", "kml, utf-16", "kmz"])
def test_a_saved_file_gives_the_same_comparison(tmp_path, form):
    clean, saved = (
        run("compare --weather demo --graph paper --json", save(tmp_path, FORMS[name])).json
        for name in ("csv", form)
    )
    assert saved | {"track": None} == clean | {"track": None}


@pytest.mark.parametrize(
    ("content", "option", "value"),
    [
        (as_csv(ROWS, time=lambda t: spell(t, "%d/%m/%Y %T")), "--date-order", "dmy"),
        (as_kml(ROWS, lambda t: spell(t, "%m/%d/%Y %T")), "--date-order", "mdy"),
        (as_csv(ROWS, "time,lat,lon,altitude", scale=0.3048), "--altitude-unit", "m"),
        (as_csv(ROWS, "time,lat,lon,altitude", scale=0.01), "--altitude-unit", "fl"),
        (as_kml(ROWS, scale=1), "--altitude-unit", "ft"),
        (
            lines("time;lat;lon;alt_ft", lambda t, _, o, f: f"{t};0;{o:.3f};{f}".replace(".", ",")),
            "--decimal",
            "comma",
        ),
    ],
    ids=range(6),
)
def test_what_is_ambiguous_names_its_option(tmp_path, content, option, value):
    path = save(tmp_path, content)
    assert run("compare", path).failed(2, str(path), option)
    track = run(f"compare --reach 0 --json {option} {value}", path).json["track"]
    assert (track["start"], track["time_s"]) == ("2022-03-04T01:26:00Z", 134 * 60)


def test_altitudes_too_high_for_metres_are_feet(tmp_path):
    cruise = cruise_of(tmp_path, as_csv(ROWS, "time,lat,lon,altitude"))
    assert profile_of(cruise)[0][0] == (26, 340)
    assert "they are feet" in cruise.notices[0]


LAUGHS = "".join(f'<!ENTITY e{i} "{f"&e{i - 1};" * 10}">' for i in range(1, 10))
REFUSED = {
    "entities": lambda: f'<!DOCTYPE kml [<!ENTITY e0 "ha">{LAUGHS}]><kml>&e9;</kml>',
    "DOCTYPE": lambda: '<!DOCTYPE a [<!ENTITY e "ha">]><OFP>&e;</OFP>'.encode("utf-16"),
    "nested deeper than the limit of 32": lambda: "<kml>" * 1_000_000,
    "nested deeper than the limit": lambda: "[" * 500 + "]" * 500,
    "deeper than the limit of 32.": lambda: "<kml>" * 33 + "</kml>" * 33,
    # Neither a "/>" in a text nor a "<" in an instruction may hide the depth.
    "than the limit of 32. Is": lambda: "<kml>/><?a <b ?>" + "<kml>" * 32 + "</kml>" * 33,
    "a line alone is": lambda: "<kml>" * 32 + "</kml>" * 32,
    "nested deeper": lambda: "[" * 33 + "]" * 33,
    "limit of 2,000,000 arrays": lambda: "[" + "[]," * 2_000_000 + "[]]",
    "unpacks to more": lambda: gzip.compress(b" " * (MAX_BYTES + 1), 1),
    "unpacks to more than": lambda: zipped("doc.kml", " " * (MAX_BYTES + 1)),
    "limit of 500,000 points": lambda: parquet({"time": np.zeros(500_001)}),
    "cannot unpack": lambda: FORMS["gzip"][:-20],
    "damaged Parquet": lambda: FORMS["parquet"][:-20],
    "not well-formed": lambda: KML[:-500],
    "not valid JSON": lambda: FORMS["fr24 json"][:-20],
    "not valid JSON: Expecting": lambda: "// Saved by hand\n" + FORMS["pandas records"],
    "not laid out": lambda: '{"result": {"response": null}}',
    "workbook": lambda: zipped("xl/workbook.xml", "<a/>"),
    "empty": lambda: "",
    "no column for altitude": lambda: as_csv(ROWS, "time,lat,lon,geoaltitude"),
    "unknown unit": lambda: as_csv(ROWS, "time,lat,lon,alt (km)"),
    "only some altitudes": lambda: as_csv(ROWS, "time,lat,lon,alt").replace(",2000\n", ",610 m\n"),
    "holds 2 flights": lambda: FORMS["opensky"].replace("4ca814", "3c6444", 9),
    "overlap in time": lambda: re.sub("(?s)<gx:Track>.*</gx:Track>", lambda m: m[0] * 2, KML),
    "185 times for 186": lambda: re.sub("<when>.*", "", KML, count=1),
    "a line alone": lambda: "<kml><LineString><coordinates>1,2,3</coordinates></LineString></kml>",
    "of the kind 'html'": lambda: "<html/>",
    "only a route": lambda: as_gpx([]),
    "has a value for time": lambda: as_gpx(ROWS, time=lambda _: ""),
    "has a value for altitude": lambda: as_gpx(ROWS, height=lambda _: ""),
    "no timestamp": lambda: as_trace(ROWS, timestamp=None),
    "at one moment": lambda: '{"now": 1646355600, "aircraft": []}',
    "'icao' twice": lambda: as_trace(ROWS).replace("{", '{"icao": "3c6444", ', 1),
    "and so no positions": lambda: "ID,PLOT_DATE,HEIGHT\nX,2023-03-29 16:12,35000\n",
    "limit of 2,000,000 elements": lambda: "<kml>" + "<a/>" * 2_000_000 + "</kml>",
    "detailed navlog": lambda: "<OFP><navlog/></OFP>",
    "off the globe": lambda: as_csv(fixes(first_lon=100), "time,lon,lat,alt_ft"),
    "fewer than two": lambda: as_csv(ROWS[:1]),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, cause):
    path = save(tmp_path, REFUSED[cause]())
    result = run("compare", path)
    assert result.failed(2, str(path))
    assert cause in result.err.replace(str(path), "")


def test_a_huge_file_is_refused_by_its_size(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    assert run("compare", tmp_path / "huge.csv").failed(2, "limit of 67,108,864 bytes")


@pytest.mark.parametrize(
    "form",
    ["csv", "kml", "kml, placemarks", "gpx", "readsb", "fr24 json", "pandas records", "parquet"],
)
def test_the_points_are_counted_exactly_and_before_they_are_read(tmp_path, monkeypatch, form):
    monkeypatch.setattr(limits, "MAX_POINTS", len(ROWS))
    assert cruise_of(tmp_path, FORMS[form])
    monkeypatch.setattr(limits, "MAX_POINTS", len(ROWS) - 1)
    for reader in ("json.loads", "xml.parsers.expat.ParserCreate", "fms_opt.parse.table.Row"):
        monkeypatch.setattr(reader, None)
    with pytest.raises(InputError, match="limit of 185 points"):
        cruise_of(tmp_path, FORMS[form])


def test_only_parquet_needs_an_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    assert cruise_of(tmp_path, FORMS["pandas columns"]).format == "traffic JSON"
    with pytest.raises(InputError, match="'parquet' extra"):
        cruise_of(tmp_path, FORMS["parquet"])


@given(
    st.sampled_from(
        ["csv", "fr24", "kml", "kmz", "gpx", "readsb", "opensky json", "pandas columns", "parquet"]
    ),
    st.floats(0, 1),
    st.sampled_from([b"", b"-", b",", b"e999", b"9999", b'"', b"\n", b"null", b"\xff"]),
    st.integers(0, 12),
)
def test_damage_is_an_error_or_a_cruise(tmp_path_factory, form, where, text, cut):
    content = FORMS[form].encode() if isinstance(FORMS[form], str) else FORMS[form]
    at = int(where * len(content))
    try:
        cruise = cruise_of(
            tmp_path_factory.getbasetemp(), content[:at] + text + content[at + cut :]
        )
    except InputError as error:
        assert len(str(error).splitlines()) == 1
    else:
        assert [cruise.start_level, *(step.level for step in cruise.steps)] == [340, 360]
