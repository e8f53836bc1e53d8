"""`fms-opt batch` beside `plan`, on one core and on two, and its memory at ten times the size.

Run it on an idle Linux machine: python -m bench.batch. The exit status is 1 for a wrong result.
"""

import argparse
import contextlib
import csv
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import psutil

from bench.forecast import forecast_folder

COMMAND = [sys.executable, "-m", "fms_opt"]
AIRPORTS = ["AMS", "ATH", "CDG", "DUB", "FCO", "HEL", "LIS", "MAD", "OSL", "VIE", "WAW"]
SEED = 7


class Run(NamedTuple):
    wall_s: float
    peak_bytes: int  # Resident, of the command and its workers together.
    rows: list[dict[str, str]]


def make_flights(count: int) -> list[dict[str, str]]:
    """A synthetic European schedule."""
    draw = random.Random(SEED)
    flights = []
    while len(flights) < count:
        origin, destination = draw.sample(AIRPORTS, 2)
        if {origin, destination} in ({"AMS", "CDG"}, {"LIS", "MAD"}, {"VIE", "WAW"}):
            continue  # Too short to cruise.
        flights.append(
            {
                "from": origin,
                "to": destination,
                "mass": str(draw.randrange(100_000, 135_000)),
                "mach": draw.choice(["0.78", "0.79", "0.80"]),
                "cost-index": str(draw.randrange(2000)),
            }
        )
    return flights


def run_batch(flights: list[dict[str, str]], cores: list[int], flags: list[str]) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        source, output = Path(folder, "flights.csv"), Path(folder, "results.csv")
        with source.open("w", newline="") as file:
            writer = csv.DictWriter(file, flights[0])
            writer.writeheader()
            writer.writerows(flights)
        start_s, peak_bytes = time.perf_counter(), 0
        os.sched_setaffinity(0, cores)  # The command inherits it.
        process = psutil.Popen(
            [*COMMAND, "batch", source, "-o", output, *flags], stdout=subprocess.DEVNULL
        )
        while process.poll() is None:
            with contextlib.suppress(psutil.NoSuchProcess):
                family = [process, *process.children()]
                peak_bytes = max(peak_bytes, sum(member.memory_info().rss for member in family))
            time.sleep(0.1)
        wall_s = time.perf_counter() - start_s
        if process.returncode:
            sys.exit("The batch failed.")
        figures = f"{wall_s:6.1f} s, {peak_bytes / 1e6:.0f} MB"
        print(f"{len(flights):>6,} flights, cores {len(cores)}: {figures}", flush=True)
        with output.open(newline="", encoding="utf-8") as file:
            return Run(wall_s, peak_bytes, list(csv.DictReader(file)))


def plan_digest(flight: dict[str, str], flags: list[str]) -> str:
    origin, destination, *_ = flight.values()
    own = [f"--{name}={value}" for name, value in flight.items() if name not in ("from", "to")]
    command = [*COMMAND, "plan", origin, destination, "--json", *own, *flags]
    return str(json.loads(subprocess.check_output(command))["digest"])


def main() -> int:
    os.environ["FMS_OPT_CACHE"] = "off"  # The user's is left alone.
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--flights", type=int, default=1000)
    parser.add_argument("--many", type=int, default=10_000, help="flights in the test of memory")
    parser.add_argument("--sample", type=int, default=20, help="flights planned one by one")
    parser.add_argument("--graph", default="refined")
    parser.add_argument("--weather", help="by default, the benchmarks' forecast")
    asked = parser.parse_args()
    if asked.weather:
        return report(asked, asked.weather, Path(asked.weather).name)
    with forecast_folder() as forecast:
        return report(asked, str(forecast.path), forecast.description)


def report(asked: argparse.Namespace, weather: str, description: str) -> int:
    cores = sorted(os.sched_getaffinity(0))[:2]
    if len(cores) < 2:
        sys.exit("This benchmark needs two cores.")
    flags = ["--graph", asked.graph, "--weather", weather]
    print(f"Graph {asked.graph}, synthetic schedule. Weather: {description}")

    flights = make_flights(asked.flights)
    one, two = run_batch(flights, cores[:1], flags), run_batch(flights, cores, flags)
    many = run_batch(make_flights(asked.many), cores, flags)
    sample = random.Random(SEED).sample(range(len(flights)), min(asked.sample, len(flights)))
    equal = sum(plan_digest(flights[i], flags) == two.rows[i]["digest"] for i in sample)
    print(f"Speed on two cores over one: {one.wall_s / two.wall_s:.2f}")
    print(f"Memory of the large run over the small: {many.peak_bytes / two.peak_bytes:.3f}")
    print(f"{equal} of {len(sample)} sampled digests are plan's")
    print(f"The rows from one core and two {'are the same' if one.rows == two.rows else 'DIFFER'}")
    return int(equal != len(sample) or one.rows != two.rows)


if __name__ == "__main__":
    sys.exit(main())
