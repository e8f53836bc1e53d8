"""A kit builds and checks itself, with no Python."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import fms_opt
from fms_opt import _core
from fms_opt.boards import sources
from fms_opt.boards.timings import read_benchmark
from tests.boards.toolchains import make, require_named
from tests.loads import gfs
from tests.running import run
from tools.board_figures import feature_load

ROOT = Path(__file__).resolve().parents[2]


@pytest.mark.builds
def test_make_check_passes_and_can_fail(load, folder, tmp_path):
    require_named("x86-64-gcc-O2")
    kit = tmp_path / "my kit"
    digest = run("kit --json", folder, "-o", kit).json["digest"]
    assert int(digest, 16) == load.result["digest"]
    assert digest in (kit / "PORTING.md").read_text()
    checked = make(kit, "check")
    assert (checked.status, checked.facts["check"]) == (0, "passed"), checked.text
    assert checked.facts["digest"] == digest

    (kit / "expected-digest.txt").write_text("0" * 16)
    assert make(kit, "check").status != 0
    (kit / "expected-digest.txt").write_text(digest)
    arrays = kit / "load_arrays.c"
    arrays.write_text(arrays.read_text().replace(digest, "0" * 16))
    checked = make(kit, "check")
    assert checked.status != 0
    assert checked.facts["check"] == "FAILED"
    assert make(kit, "CC=false").status != 0  # Another compiler must not reuse the objects.


def test_the_default_flight_links_and_runs_in_16_kib(data, tmp_path):
    require_named("cortex-m4f")
    feature_load(gfs(data), {}).write(tmp_path / "load")
    fms_opt.kit(tmp_path / "load", tmp_path / "kit")
    checked = make(tmp_path / "kit", "check-cortex-m4f", "RAM_BYTES=16K", "STACK_BYTES=1792")
    assert (checked.status, checked.facts.get("check")) == (0, "passed"), checked.text


def test_a_board_prints_the_json_of_bench(load, folder, tmp_path):
    require_named("cortex-m7")
    fms_opt.kit(folder, tmp_path / "kit")
    console = make(tmp_path / "kit", "check-cortex-m7", "CPPFLAGS=-DFMSOPT_BENCH_RUNS=3")
    (tmp_path / "console.txt").write_text(console.text)
    board = read_benchmark(tmp_path / "console.txt")
    assert (console.status, board.runs, board.cold, board.kernel) == (0, 3, None, "scalar")
    assert (int(board.digest, 16), board.edges) == (load.result["digest"], load.result["edges"])


def test_an_edited_file_is_not_lost(folder, tmp_path):
    line = ("kit", folder, "-o", tmp_path / "kit")
    assert run(*line).status == run(*line).status == 0
    port = tmp_path / "kit/csrc/port/posix.c"
    port.write_text("my port")
    assert run(*line).failed(2, str(port), "--force")
    assert port.read_text() == "my port"
    assert run(*line, "--force").status == 0
    assert port.read_bytes() == sources.read_sources()["port/posix.c"]
    assert run("kit", folder, "-o", port).failed(2, "cannot write")


@pytest.mark.builds
def test_the_built_package_carries_what_a_kit_needs(folder, tmp_path):
    checkout, package = tmp_path / "checkout", tmp_path / "lib"
    for name in ("csrc", "fms_opt"):
        shutil.copytree(
            ROOT / name, checkout / name, ignore=shutil.ignore_patterns("*.so", "*.pyc")
        )
    for name in ("setup.py", "pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, checkout)
    pytest.importorskip("Cython")
    command = [sys.executable, "setup.py", "-q", "build_py", "-d", package]
    subprocess.run(command, cwd=checkout, check=True, capture_output=True)
    shutil.copy(_core.__file__, package / "fms_opt")
    (package / "fms_opt/csrc/marker.h").write_text("")  # Shows whose sources the kit takes.

    command = [sys.executable, "-m", "fms_opt", "kit", folder, "-o", tmp_path / "kit"]
    subprocess.run(command, cwd=package, check=True, capture_output=True)
    written = [path for path in (tmp_path / "kit").rglob("*") if path.is_file()]
    assert {path.relative_to(tmp_path / "kit").as_posix() for path in written} == {
        *fms_opt.kit(folder, tmp_path / "expected").files,
        "csrc/marker.h",
    }


@pytest.mark.parametrize("name", ["setup.py", "Makefile", "csrc/fms_opt.h"])
def test_the_flags_are_the_same_everywhere(name):
    assert " ".join(sources.EXACT_FLAGS) in (ROOT / name).read_text()
