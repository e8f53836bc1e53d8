import pytest

from fms_opt import FlightOptions, InputError
from fms_opt.batches.reading import FlightsFile
from fms_opt.parse.table import TextOptions


@pytest.fixture
def read(tmp_path):
    def read(text, codec="utf-8", **options):
        path = tmp_path / "flights.csv"
        path.write_bytes(text.encode(codec))
        return FlightsFile(path, TextOptions(**options))

    return read


@pytest.fixture
def cell(read):
    def cell(heading, text, **options):
        return next(read(f'from;to;{heading}\nYYZ;AMS;"{text}"\n', **options).jobs({}))

    return cell


@pytest.mark.parametrize(
    "spell", [str, str.upper, lambda k: k.replace("_", "-"), lambda k: k.replace("_", " ").title()]
)
def test_every_option_is_a_column(read, spell):
    keys = ["from", "to", *FlightOptions.__annotations__]
    source = read(",".join(map(spell, keys)) + "\nYYZ,AMS" + "," * (len(keys) - 2))
    assert (list(source.headings.values()), source.notices) == (keys, [])


@pytest.mark.parametrize(
    ("heading", "text", "expected"),
    [
        ("mach", "0,76-0,82", "0.76-0.82"),
        ("mach", "M,78", "M.78"),
        ("mass", "125,5t", "125.5 t"),
        ("mass", "125 000 kg", "125000 kg"),
        ("mass", "125.000,5", "125000.5"),
        ("mass", "1,25E+05", "125000"),
        ("Mass (lb)", "275000", "275000 lb"),
        ("mass_tonnes", "125", "125 t"),
        ("mass (lb)", "125t", "125 t"),
        ("Cost index [kg/min]", "0,5", "0.5 kg/min"),
        ("levels", "330,350,370", "330,350,370"),
        ("levels", "330,350", "330,350"),
        ("levels", "FL330; FL350 370", "FL330,FL350,370"),
        ("levels", "300 - 410", "300 - 410"),
        ("levels", "350,0", "350"),
        ("start level (FL)", "350,0", "350"),
        ("climbs only", "WAHR", "true"),
        ("start", "19.03.2022 01:00", "2022-03-19T01:00:00Z"),
        ("start", "3/18/2022 9:00 PM -04:00", "2022-03-19T01:00:00Z"),
        ("Arrive (UTC+1)", "19 Mar 2022 08:00", "2022-03-19T07:00:00Z"),
        ("start_utc", "2022-03-19 01:00", "2022-03-19T01:00:00Z"),
    ],
)
def test_spellings(cell, heading, text, expected):
    assert list(cell(heading, text).options.values()) == [expected]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *((f"46,352{gap}-71,17", "46.352,-71.17") for gap in (",", ", ", ";", " ")),
        ("33,9S,151,2E", "33.9S,151.2E"),
        ("33.9 S, 151.2 E", "33.9 S,151.2 E"),
        ("'-33.9,151.2", "-33.9,151.2"),
        ("46,-71", "46,-71"),
        ("nan", "NAN"),
    ],
)
def test_positions(read, text, expected):
    assert next(read(f'from\tto\n"{text}"\tAMS').jobs({})).origin == expected


def test_what_is_ambiguous_is_named(read, cell):
    assert "could be 46,5.71 or 46.5,71" in next(read("from;to\n46,5,71;AMS").jobs({})).error
    assert "could be 1.5 or 1500. Give --decimal" in cell("cost index", "1,500").error
    assert cell("cost index", "1,500", decimal="comma").options == {"cost_index": "1.5"}
    assert "--date-order" in cell("start", "03/04/2022 01:00").error
    job = cell("start", "03/04/2022 01:00", date_order="dmy")
    assert job.options == {"start": "2022-04-03T01:00:00Z"}


@pytest.mark.parametrize("codec", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_spreadsheets_file_gives_the_jobs_of_the_clean_one(read, codec):
    clean = "from,to,mass,mach,start,remarks\nYUL,AMS,125000.5,0.78-0.80,2022-03-19T01:00Z,été\n"
    saved = (
        "Flights to plan;;;;;\r\n\r\nFROM;To;Mass;MACH;Start;remarks\r\n;;;;;\r\n"
        "yul; AMS ;125.000,50;0,78-0,80;19.03.22 01:00;été\r\n;;;;;\r\n"
    )
    assert list(read(saved, codec).jobs({})) == list(read(clean).jobs({}))


def test_only_blank_cells_take_the_defaults(read):
    source = read("from,to,mass,climbs_only\nYYZ,AMS,,n/a\nYYZ,AMS,#N/A,no\n")
    defaults = {"mass": "120t", "climbs_only": True}
    options = [job.options for job in source.jobs(defaults)]
    assert options == [defaults, {"mass": "#N/A", "climbs_only": "false"}]


@pytest.mark.parametrize(
    ("heading", "option"),
    [
        ("mas", "mass"),
        ("Mahc", "mach"),
        ("cost_indx", "cost_index"),
        ("TOW", "takeoff_mass"),
        ("level", "levels"),
        ("Weight (kg)", "mass"),
        ("start time", "start"),
        ("aircraft type", "aircraft"),
        ("arrival", "arrive"),
    ],
)
def test_a_near_miss_is_refused(cell, heading, option):
    with pytest.raises(InputError, match=f"looks like {option}\\."):
        cell(heading, "1")
    assert cell(f"note {heading}", "1").options == {}


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("type", ["B789", "A320"]),
        ("x", ["", "b77w"]),
        ("", ["A20N", "A21N"]),
        ("Muster", ["Boeing 787-9", "A320neo"]),
        ("fleet", ["737-800", "A330-300"]),
        ("f9", ["B789/H", "E190/M"]),
        ("y", ["TBM9", "SR22", "P180", "BE20", "A320"]),
        ("Type", ["TBM9"]),
        ("eq", ["789", "32N"]),
        ("ICAO type", ["ZZZZ", "XXXX"]),
    ],
)
def test_aircraft_types_are_never_just_carried(read, heading, cells):
    def flights(name, own=""):
        rows = "".join(f"{own},{cell},YYZ,AMS\n" for cell in cells)
        return read(f"{'aircraft' if own else 'id'},{name},from,to\n{rows}")

    with pytest.raises(InputError, match="holds aircraft types"):
        flights(heading)
    with pytest.raises(InputError, match="Fill in the aircraft on line"):
        flights(heading, own="n/a")
    assert next(flights(heading, own="A333").jobs({})).options == {"aircraft": "A333"}
    assert next(flights(f"note {heading}.").jobs({})).options == {}


@pytest.mark.parametrize(
    "label",
    [
        *("YYZ-AMS", "CYYZ - EHAM", "YYZAMS", "YYZ AMS", "YYZ/AMS", "Toronto to Amsterdam"),
        *("R12", "42", "NORTH ATLANTIC", "direct", "Route A1 east", "YYZ AC824 AMS", "NATA"),
    ],
)
def test_a_route_that_only_names_the_flight_is_carried(read, label):
    source = read(f"route id,Route,from,to\n7,{label},YYZ,AMS\n")
    job = next(source.jobs({}))
    assert (job.options, job.cells[1], source.headings[1]) == ({}, label, "Route")
    assert "'Route' holds no flight plan" in source.notices[0]


@pytest.mark.parametrize(
    "plan",
    [
        *("absent.fms", "DCT", "alpha dct charl", "ALPHA N1 CHARL", "YYZ.Q907.MIILS", "55N050W"),
        *("M080F350 ALPHA", "ALPHA/M080F350 NATA CHARL"),
    ],
)
def test_one_sure_plan_makes_a_column_of_plans(read, plan):
    cells = ["ALPHA CHARL", plan, "YYZ-AMS", ""]
    source = read("from,to,route\n" + "".join(f"YYZ,AMS,{cell}\n" for cell in cells))
    assert [job.options.get("route") for job in source.jobs({})] == [*cells[:2], None, None]
    assert source.notices == [
        "Flights whose route only names them get no plan from it: 1, the first on line 4."
    ]


@pytest.mark.parametrize("heading", ["routes", "route 2", "router", "rout", "route name"])
def test_a_heading_like_route_is_judged_by_its_cells(read, heading):
    labels = read(f"from,to,{heading}\nYYZ,AMS,north\n")
    assert labels.notices == [f"Not options, so carried through unread: {heading}."]
    plans = read(f"from,to,{heading}\nYYZ,AMS,ALPHA N1 CHARL\n")
    assert "holds flight plans. To use them, rename it route." in plans.notices[-1]


def test_flights_without_a_type_are_counted(read):
    source = read("from,to,typecode\nYYZ,AMS,B789\nYYZ,AMS,\n")
    assert source.notices[0].endswith("get the default: 1, the first on line 3.")


def test_openskys_types_are_flown_and_its_other_columns_are_no_types(read):
    source = read(
        "callsign,number,icao24,registration,typecode,origin,destination,firstseen\n"
        "BAW117,320,a32012,G-ZBKA,B789,EGLL,KJFK,2024-05-01 10:00:00+00:00\n"
    )
    assert next(source.jobs({"aircraft": "A313"})).options == {"aircraft": "B789"}
    assert "'firstseen' holds times" in source.notices[1]


@pytest.mark.parametrize(
    ("text", "what"), [("180t", "masses"), ("M.84", "Mach numbers"), ("FL350", "flight levels")]
)
def test_a_column_that_holds_an_options_values_is_pointed_out(read, text, what):
    assert f"'x' holds {what}" in read(f"from,to,x\nYYZ,AMS,{text}").notices[1]


@pytest.mark.parametrize(
    "text",
    [
        "from,to,start,timezone\nYYZ,AMS,2022-03-18 21:00,America/Toronto",
        "from,to,start (local),UTC offset\nYYZ,AMS,2022-03-18 21:00,-4",
        "from,to,start,start tz\nYYZ,AMS,2022-03-19 01:00Z,-4",
        "from,to,start EDT\nYYZ,AMS,2022-03-18 21:00",
        "All times are UTC-4\nfrom,to,start\nYYZ,AMS,2022-03-18 21:00",
        "from,to,start,dest tz\nYYZ,AMS,2022-03-19 01:00,Europe/Amsterdam",
    ],
)
def test_a_start_is_in_the_zone_that_the_file_states(read, text):
    assert next(read(text).jobs({})).options == {"start": "2022-03-19T01:00:00Z"}


def test_other_columns_are_carried_and_named(read):
    source = read(",id,from,to,origin,remarks\n0,A1,YYZ,AMS,Canada,late\n")
    assert source.notices == [
        "Not options, so carried through unread: column_1, id, origin, remarks."
    ]
    assert next(source.jobs({})).cells == ["0", "A1", "YYZ", "AMS", "Canada", "late"]


def test_an_unquoted_list_does_not_shift_the_cells(read):
    shifted, sound = read("from,to,levels,id\nYYZ,AMS,330,350,\nYYZ,AMS,330,\n").jobs({})
    assert "Put quotes" in shifted.error
    assert sound.options == {"levels": "330"}


def test_a_row_taken_for_a_comment_is_reported(read):
    source = read("id,from,to\n#1,YYZ,AMS\n#A,YYZ,LHR\n# a remark\n")
    assert source.notices[-1].endswith("not read: 1, the first on line 3.")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("from,to\n", "no flight"),
        ("from,mass\nYYZ,1\n", "no column for to"),
        ("from,to,fuel_kg,digest,error\nYYZ,AMS,1,2,\n", "holds results"),
        ('from,to\nYYZ,AMS\n"YYZ,AMS\n', "not closed"),
    ],
)
def test_unusable_files(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_a_flight_between_positions_may_be_named_by_them(read):
    source = read("from,to,route\n51N050W,55N020W,51N050W to 55N020W\n")
    assert next(source.jobs({})).options == {}
