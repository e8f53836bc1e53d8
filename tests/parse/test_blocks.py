"""Reading by the column gives what was written, and what reading by the row gives."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given, strategies as st

from fms_opt.errors import InputError
from fms_opt.parse.blocks import blocks
from fms_opt.parse.columns import read_times
from fms_opt.parse.dates import read_time
from fms_opt.parse.table import Column, TextOptions, TextTable

COLUMNS = [Column("time", timed=True), Column("mass", units={"": 1, "kg": 1, "t": 1000})]


def table_of(lines, **options):
    return TextTable("\n".join(lines).encode(), "file", COLUMNS, TextOptions(**options))


def masses(table):
    return [mass for block in blocks(table, "") for mass in block.numbers("mass")]


def times_s(table, positions=(0,)):
    found = (block.times(lambda row: row.time("time"), positions) for block in blocks(table, ""))
    return np.concatenate([[], *found])


def outcome(read):
    try:
        return [None if value is None or np.isnan(value) else round(value, 5) for value in read()]
    except InputError:
        return "refused"


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%dT%H:%M:%S.%f%z",
        "%d %b %Y %H:%M:%S,%f %z",
        "%b %d %Y %I:%M:%S.%f %p %z",
        "%Y%m%dT%H%M%S.%f%z",
    ],
)
@pytest.mark.parametrize("zone", ["America/New_York", "Australia/Lord_Howe"])
def test_times_with_offsets_across_a_change_of_clocks(form, zone):
    """New York's clocks go back by an hour on that day, and Lord Howe's on by half an hour."""
    day = (2022, 11, 6, 3) if "York" in zone else (2022, 10, 1, 13)
    written_s = datetime(*day, tzinfo=UTC).timestamp() + 41.125 * np.arange(500)
    cells = [datetime.fromtimestamp(t, ZoneInfo(zone)).strftime(form) for t in written_s]
    assert (times_s(table_of(["time;mass", *(f"{cell};1" for cell in cells)])) == written_s).all()


def test_a_zone_that_changes_in_its_own_column_within_an_hour():
    rows = [
        f"2022-11-06 01:{minute:02}:00,1,{zone}"
        for zone, minutes in (("UTC-4", range(0, 50)), ("UTC-5", range(5, 45)))
        for minute in minutes
    ]
    minutes = [*range(0, 50), *range(65, 105)]
    expected_s = datetime(2022, 11, 6, 5, tzinfo=UTC).timestamp() + 60 * np.array(minutes)
    assert (times_s(table_of(["time,mass,timezone", *rows]), (0, 2)) == expected_s).all()


def test_the_part_of_an_hour_that_the_clocks_skip_is_refused():
    rows = [f"2022-09-25 02:{minute:02}:00,1" for minute in range(60)]  # They go on at 02:45.
    with pytest.raises(InputError, match="skips or repeats"):
        times_s(table_of(["time (Pacific/Chatham),mass", *rows]))


@pytest.mark.parametrize("per_second", [1, 10**3, 10**6, 10**9])
def test_unix_times_in_any_unit(per_second):
    written_s = 1_646_355_600 + np.arange(20)
    rows = [f"{int(time_s) * per_second},1" for time_s in written_s]
    assert times_s(table_of(["time,mass", *rows])) == pytest.approx(written_s, abs=1e-6)


def test_a_day_of_times_is_read_twice_an_hour():
    cells = [datetime.fromtimestamp(10**9 + t, UTC).isoformat() for t in range(0, 86_400, 5)]
    asked = []
    found_s = read_times(cells, lambda index: asked.append(index) or read_time(cells[index])["dmy"])
    assert found_s.tolist() == list(range(10**9, 10**9 + 86_400, 5))
    assert len(asked) == 2 * 25


@pytest.mark.parametrize(
    "odd",
    ["", "# a remark,3", "time,mass", "---,---", '"two\nlines",7', " 5 , 7 ", "5,7,", "5,7 kg"],
)
@pytest.mark.parametrize("at", [1, 40_000])
def test_an_odd_line_anywhere_in_a_long_file(odd, at):
    lines = ["time,mass", *(f"{index},{index}" for index in range(1, 45_000))]
    lines.insert(at, odd)
    expected = list(range(1, 45_000))
    expected[at - 1 : at - 1] = [7] * ("7" in odd)
    assert masses(table_of(lines)) == expected


@pytest.mark.parametrize("bad", ["5", "5,7,9", "5,x", '5,"7'])
def test_a_fault_far_down_is_named_by_its_line(bad):
    lines = ["A title", "time,mass", *(f"{index},{index}" for index in range(45_000))]
    lines[40_000] = bad
    with pytest.raises(InputError, match="line 40001:"):
        masses(table_of(lines))


NUMBERS = st.sampled_from(
    [
        "1",
        "-2",
        "+3",
        "1.5",
        "1,5",
        "1.234",
        "1,234",
        "0.123",
        "0,123",
        "1.2345",
        "1,234.5",
        "1.234,5",
        "2t",
        "1e3",
        "n/a",
        "1.",
        ".5",
        "1_0",
        "inf",
    ]
)


@given(
    st.lists(NUMBERS | st.just(""), min_size=1, max_size=5),
    st.sampled_from(["mass", "mass (t)", "mass (stone)"]),
    st.sampled_from([None, "point", "comma"]),
)
def test_any_numbers_are_read_as_by_the_row(cells, heading, decimal):
    lines = [f"time;{heading}", *(f"1;{cell}" for cell in cells)]
    by_row = outcome(lambda: [row.number("mass") for row in table_of(lines, decimal=decimal)])
    table = table_of(lines, decimal=decimal)
    # The second time, the file's decimal mark may be known.
    assert outcome(lambda: masses(table)) == outcome(lambda: masses(table)) == by_row


@given(st.data())
def test_damaged_times_are_read_as_by_the_row(data):
    form = data.draw(st.sampled_from(["2022-03-04T23:{}:{}.25Z", "4 Mar 2022 1:{}:{} PM UTC+2"]))
    cells = [form.format(10 + 4 * index, 59 - index) for index in range(12)]
    for _ in range(data.draw(st.integers(1, 3))):
        row, place = data.draw(st.integers(0, 11)), data.draw(st.integers(9, len(cells[0]) - 1))
        sign = data.draw(st.sampled_from("0156:.,9 "))
        cells[row] = cells[row][:place] + sign + cells[row][place + 1 :]
    table = table_of(["time;mass", *(f"{cell};1" for cell in cells)])
    assert outcome(lambda: times_s(table)) == outcome(lambda: [row.time("time") for row in table])
