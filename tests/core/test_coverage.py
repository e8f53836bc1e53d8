"""Every line of the core runs, and hardening.md gives a reason for each branch that does not.

The driver is the fuzz target on seeded inputs, so whatever is covered is checked too.
"""

import json
import platform
import re
import shutil
import subprocess
from collections import defaultdict
from pathlib import Path

import pytest

from fms_opt import _core

pytestmark = pytest.mark.builds
ROOT = Path(__file__).parents[2]
CORE = sorted([*ROOT.glob("csrc/*.c"), *ROOT.glob("csrc/kernel/*.c")])
DRIVER = [path for path in sorted(ROOT.glob("tests/fuzz/*.c")) if path.stem != "eva"]
FLAGS = ["-std=c11", "-ffp-contract=off", "-fno-math-errno", f"-I{ROOT / 'csrc'}"]
# A helper's lines are counted in the helper, and one that nothing calls is counted too.
COUNTING = ["-O0", "--coverage", "-Dalways_inline=unused", "-fkeep-inline-functions"]


def measure(folder, prefix, emulator, *arguments):
    """How often each line ran, and each way out of it, summed over the files that include it."""
    for tool in (f"{prefix}gcc", f"{prefix}gcov", *emulator):
        if not shutil.which(tool):
            pytest.skip(f"{tool} is not installed")

    def call(*command):
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    objects = [f"{path.stem}.o" for path in CORE]
    call(f"{prefix}gcc", *FLAGS, *COUNTING, "-c", *CORE)
    driver = [*DRIVER, ROOT / "csrc/port/cpu.c"]
    call(
        f"{prefix}gcc", *FLAGS, "-O1", *driver, *objects, "-static", "-lgcov", "-lm", "-o", "replay"
    )
    call(*emulator, "./replay", *arguments)
    lines, branches = defaultdict(int), defaultdict(int)
    reports = call(f"{prefix}gcov", "--branch-probabilities", "--json-format", "--stdout", *objects)
    for report in reports.splitlines():
        for file in json.loads(report)["files"]:
            if (path := Path(file["file"]).resolve()).is_relative_to(ROOT):
                for line in file["lines"]:
                    place = (path.relative_to(ROOT / "csrc").as_posix(), line["line_number"])
                    lines[place] += line["count"]
                    for index, branch in enumerate(line["branches"]):
                        branches[place, len(line["branches"]), index] += branch["count"]
    return lines, branches


def source(place):
    return (ROOT / "csrc" / place[0]).read_text().splitlines()[place[1] - 1].strip()


def never_run(lines):
    return [(*place, source(place)) for place, count in lines.items() if count == 0]


@pytest.fixture(scope="module")
def x86(tmp_path_factory):
    if platform.machine() != "x86_64" or "avx2" not in _core.KERNELS:
        pytest.skip("this processor cannot run the x86 kernels")
    return measure(tmp_path_factory.mktemp("x86"), "", [], "3000", "fields")


def test_every_line_runs_and_every_missed_branch_has_its_reason(x86):
    lines, branches = x86
    print(f"{len(lines)} lines; {sum(map(bool, branches.values()))} of {len(branches)} branches")
    assert {"kernel/vector_avx2.h", "kernel/vector_sse2.h", "solve.c"} <= {
        file for file, _ in lines
    }
    assert never_run(lines) == []

    page = (ROOT / "docs/evidence/hardening.md").read_text()
    listed = re.findall(r"^\| `([\w/]+\.[ch])` \| `(.+?)` \| (\d+) \| \w", page, re.MULTILINE)
    missed = defaultdict(int)
    for (place, _, _), count in branches.items():
        if count == 0:
            line = source(place)
            known = (text for file, text, _ in listed if file == place[0] and text in line)
            missed[place[0], next(known, line)] += 1
    print(*missed.items(), sep="\n")
    assert dict(missed) == {(file, text): int(count) for file, text, count in listed}


def test_every_line_of_the_neon_kernel_runs_under_emulation(tmp_path):
    lines, _ = measure(tmp_path, "aarch64-linux-gnu-", ["qemu-aarch64"], "60")
    own = {
        place: count
        for place, count in lines.items()
        if re.search("neon|simd128", place[0] + source(place).lower())
    }
    assert {file for file, _ in own} >= {"kernel/vector_neon.h", "kernel/simd128.c", "sweep.c"}
    assert never_run(own) == []
