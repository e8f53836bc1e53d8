"""The whole `plan` command, beside a new process that only decodes the same GRIB files."""

import statistics
import subprocess
import sys
import time

DECODE = """
import pathlib, sys, eccodes
for path in sorted(pathlib.Path(sys.argv[1]).iterdir()):
    with path.open("rb") as file:
        while message := eccodes.codes_grib_new_from_file(file):
            eccodes.codes_get_values(message)
            eccodes.codes_release(message)
"""
PLAN = "-m fms_opt plan YYZ AMS --aircraft A313 --mass 125000 --mach 0.80 --cost-index 50 --weather"


def wall_s(*arguments):
    start_s = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    return time.perf_counter() - start_s


def test_plan(benchmark, show, gfs_folder):
    decodes_s = []

    def decode():
        decodes_s.append(wall_s("-c", DECODE, gfs_folder))

    benchmark.pedantic(
        wall_s, [*PLAN.split(), gfs_folder], setup=decode, rounds=15, warmup_rounds=1
    )
    decode_s = statistics.median(decodes_s)
    show("decoding alone: seconds", decode_s)
    show("plan over decoding alone", benchmark.stats["median"] / decode_s, at_most=3)
