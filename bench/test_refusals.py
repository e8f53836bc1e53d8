"""How long it takes to refuse an input that is past a limit, with 2 GB of memory at most.

Each input is as hard as its other limits allow: most are read whole before the fault can show.
"""

import itertools
import json
import math
import resource
import statistics
import subprocess
import sys

import pytest

from fms_opt.tracks.points import MAX_POINTS
from tests.tracks.samples import START_S, as_csv, as_gpx, as_kml, as_trace, save, spell

MEMORY_BYTES = 2 * 10**9
ROUNDS = 3
COMPARE = "compare {} --aircraft B789 --mass 230t --stage-length 5"
AVOID = "plan YYZ AMS --weather demo"
LEGS = "over 1,024 legs"


def track(count=MAX_POINTS, north=lambda index: 0.0):
    """5,900 NM along latitude 10 at FL350, with a point every second."""
    return [
        (START_S + index, round(10 + north(index), 5), round(100 * index / count, 5), 35_000)
        for index in range(count)
    ]


def as_records(rows):
    return json.dumps([dict(zip(("time", "lat", "lon", "alt_ft"), r, strict=True)) for r in rows])


def as_german_csv(rows):
    text = as_csv(rows, "time;lat;lon;alt_ft", lambda t: spell(t, "%d/%m/%Y %H:%M:%S"), gap=";")
    return text.replace(".", ",")


def areas(count, sides, radius_deg, squeeze=1.0):
    """Overlapping areas in the way of YYZ-AMS. `squeeze` makes slivers of them."""

    def ring(index):
        lon, lat = -45 + index % 100 / 10, 50 + index // 100 / 10
        angles = [2 * math.pi * (side % sides) / sides for side in range(sides + 1)]
        east, north = radius_deg * squeeze, radius_deg
        return [
            [round(lon + east * math.cos(a), 4), round(lat + north * math.sin(a), 4)]
            for a in angles
        ]

    shapes = ({"type": "Polygon", "coordinates": [ring(index)]} for index in range(count))
    features = [{"type": "Feature", "geometry": shape} for shape in shapes]
    return json.dumps({"type": "FeatureCollection", "features": features}, separators=(",", ":"))


def aircraft_grid():
    """15 MB of rows. The masses and temperatures are uneven, so each is resampled on 49 points."""
    masses_t, deviations_k = [*range(100, 127), 127.37], [*range(-20, 20, 4), 20.37]
    states = itertools.product(range(30, 91, 2), range(100, 451, 10), deviations_k, masses_t)
    rows = ("0.{},{},{},{},5000,900,7000,2000,900\n".format(*state) for state in states)
    return (
        "mach,fl,isa,mass (t),cruise fuel (kg/h),climb rate (fpm),climb fuel (kg/h),"
        "descent rate (fpm),descent fuel (kg/h)\n" + "".join(rows)
    )


# The input, the command, and words of its error.
CASES = {
    "1.1 million points, CSV": (lambda: as_csv(track(1_100_000)), COMPARE, "500,000 points"),
    "500,001 points, GPX": (lambda: as_gpx(track(MAX_POINTS + 1)), COMPARE, "500,000 points"),
    "500,001 points, JSON": (lambda: as_records(track(MAX_POINTS + 1)), COMPARE, "500,000 points"),
    "too many legs from 200,000 points, CSV": (lambda: as_csv(track(200_000)), COMPARE, LEGS),
    "too many legs, CSV": (lambda: as_csv(track()), COMPARE, LEGS),
    "the same, with decimal commas and day-first dates": (
        lambda: as_german_csv(track()),
        COMPARE + " --date-order dmy",
        LEGS,
    ),
    "the same, with a spike in every hundred points": (
        lambda: as_csv(track(north=lambda index: 5.0 * (index % 100 == 50))),
        COMPARE,
        LEGS,
    ),
    "too many turns, CSV": (
        lambda: as_csv(track(north=lambda index: abs(index % 600 - 300) / 3000)),
        COMPARE.removesuffix(" --stage-length 5"),
        LEGS,
    ),
    "too many legs, KML": (lambda: as_kml(track()), COMPARE, LEGS),
    "too many legs, GPX": (lambda: as_gpx(track()), COMPARE, LEGS),
    "too many legs, JSON": (lambda: as_records(track()), COMPARE, LEGS),
    "too many legs, readsb": (lambda: as_trace(track()), COMPARE, LEGS),
    "10,001 areas": (lambda: areas(10_001, 4, 1), AVOID + " --avoid {}", "at most 10,000"),
    "10,000 overlapping areas": (lambda: areas(10_000, 12, 12), AVOID + " --avoid {}", "256"),
    "10,000 overlapping slivers": (
        lambda: areas(10_000, 4, 12, 1e-4),
        AVOID + " --avoid {}",
        "256",
    ),
    "three files of 7 MB of outlines": (
        lambda: areas(400, 900, 1),
        AVOID + " --avoid {0}" * 3,
        "bytes of outlines",
    ),
    "an aircraft's grid": (aircraft_grid, "aircraft build {0} -o {0}.fmsac", "more than 2,000,000"),
}


def timed(arguments):
    """Run a command under the cap, and give its processor time and how it ended."""

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))

    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [sys.executable, "-m", "fms_opt", *arguments]
    done = subprocess.run(command, preexec_fn=cap, capture_output=True, text=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return sum(after[:2]) - sum(before[:2]), done


@pytest.mark.parametrize("name", CASES)
def test_refusal(add_row, weather, tmp_path, name):
    make, line, words = CASES[name]
    arguments = line.format(save(tmp_path, make(), "input.txt")).split()
    times_s, ratios = [], []
    for _ in range(ROUNDS):
        usual_s, planned = timed(["plan", "YYZ", "AMS", "--weather", weather])
        refusal_s, refused = timed(arguments)
        assert planned.returncode == 0, planned.stderr
        assert refused.returncode == 2
        assert words in refused.stderr
        times_s.append(refusal_s)
        ratios.append(refusal_s / usual_s)
    header = "input | processor seconds | times a plan"
    add_row(header, name, statistics.median(times_s), statistics.median(ratios))
