"""Memory, and the cost of thinning, on synthetic files in the shape of GDPS.

    python -m bench.fine_weather

It takes a few minutes, 250 MB of temporary files and 2 GB of memory, on Linux.
"""

import os
import tempfile
import time
from pathlib import Path

from bench.forecast import forecast_folder
from fms_opt.weather.sources import open_weather
from tests.weather import gdps_shaped

PAIRS = (("YYZ", "AMS"), ("CDG", "YUL"), ("NRT", "ANC"), ("JFK", "LAX"), ("PER", "AKL"))
HOURS = (0, 3, 6, 9, 12)


def report_memory(folder: Path) -> None:
    began = time.perf_counter()
    peak = gdps_shaped.peak_memory_bytes(*PAIRS[0], weather=str(folder), **gdps_shaped.FLIGHT)
    seconds, files = time.perf_counter() - began, len(list(folder.iterdir()))
    print(f"{'-'.join(PAIRS[0])} from {files} files: {peak / 2**20:.0f} MiB, {seconds:.0f} s")


def report_thinning(folder: Path) -> None:
    forecast = open_weather([folder], cache_bytes=3 << 29)
    print("flight   graph  MiB  spacing  fuel predicted  fuel burned")
    for graph, size_mib in (("paper", 1), ("wide", 2), ("wide", 4)):  # Wide needs over 1 MiB.
        for pair in PAIRS:
            spacing, predicted, burned = gdps_shaped.thinning(
                *pair, forecast, size_mib << 20, graph=graph, **gdps_shaped.FLIGHT
            )
            print(
                f"{'-'.join(pair)}  {graph:5}  {size_mib:3}  {spacing:7}  "
                f"{predicted:+12.3f} %  {burned:+9.3f} %"
            )


def main() -> None:
    os.environ["FMS_OPT_CACHE"] = "off"  # The user's is left alone.
    with forecast_folder() as forecast, tempfile.TemporaryDirectory() as name:
        print(f"The weather's large scales: {forecast.description}")
        folder = Path(name)
        gdps_shaped.write_forecast(folder, forecast.path, HOURS)
        report_memory(folder)
        gdps_shaped.write_filler(folder, [hour for hour in gdps_shaped.HOURS if hour > HOURS[-1]])
        report_memory(folder)
        report_thinning(folder)


if __name__ == "__main__":
    main()
