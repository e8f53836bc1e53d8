"""Wall time and peak memory of a whole process.

A child's peak counts its parent's memory at the fork, and the race holds a global forecast.
So each command is started by this file, run as a small process of its own.
"""

import json
import resource
import subprocess
import sys
import time
from typing import NamedTuple


class RaceError(Exception):
    """The race cannot give a fair result."""


class Finished(NamedTuple):
    wall_s: float
    peak_mib: float
    output: str


def measure(*command: object) -> Finished:
    launcher = [sys.executable, "-I", "-S", __file__, *map(str, command)]
    done = subprocess.run(launcher, capture_output=True, text=True)
    if done.returncode:
        raise RaceError(f"{' '.join(map(str, command))} failed:\n{done.stderr.strip()}")
    return Finished(*json.loads(done.stdout))


def _launch(command: list[str]) -> int:
    began_s = time.perf_counter()
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True)
    wall_s = time.perf_counter() - began_s
    unit_bytes = 1 if sys.platform == "darwin" else 1024
    peak_bytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * unit_bytes
    print(json.dumps(Finished(wall_s, peak_bytes / 2**20, done.stdout)))
    return done.returncode


if __name__ == "__main__":
    sys.exit(_launch(sys.argv[1:]))
