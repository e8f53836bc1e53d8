"""The package as users get it: outside the checkout, from a git URL and from the sdist's wheel.

No index is reached. Each new environment sees only the distributions that the package requires,
linked from this one, so a dependency that is used but not declared fails here.
"""

import importlib.metadata
import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest
from packaging.requirements import Requirement

import fms_opt
from tests.nav.samples import WORLD

ROOT = Path(__file__).parents[1]
pytestmark = [pytest.mark.xdist_group("installed"), pytest.mark.builds]


def call(*command, cwd=None, status=0):
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHONPATH", "GIT_"))}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == status, done.stdout + done.stderr
    return done


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    """A git URL of the working tree, the sdist built from it, and the wheel built from that."""
    if not (ROOT / ".git").exists() or not shutil.which("git"):
        pytest.skip("needs git and a checkout")
    tree, dist = tmp_path_factory.mktemp("tree"), tmp_path_factory.mktemp("dist")
    for name in call("git", "ls-files", "-co", "--exclude-standard", cwd=ROOT).stdout.splitlines():
        if (ROOT / name).is_file():
            (tree / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, tree / name)
    author = (
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@localhost",
        "-c",
        "commit.gpgsign=false",
    )
    for arguments in (["init"], ["add", "."], [*author, "commit", "-m", "tree"]):
        call("git", *arguments, cwd=tree)
    call(sys.executable, "-m", "build", "--no-isolation", "--outdir", dist, tree)
    (wheel,), (sdist,) = dist.glob("*.whl"), dist.glob("*.tar.gz")
    return {"wheel": wheel, "sdist": sdist, "git": f"git+{tree.as_uri()}"}


def link_requirements(requirements, site, seen):
    for requirement in map(Requirement, requirements or []):
        if requirement.name in seen or (
            requirement.marker and not requirement.marker.evaluate({"extra": ""})
        ):
            continue
        seen.add(requirement.name)
        distribution = importlib.metadata.distribution(requirement.name)
        for top in {file.parts[0] for file in distribution.files} - {"..", "__pycache__"}:
            if not (site / top).exists():
                (site / top).symlink_to(distribution.locate_file(top))
        link_requirements(distribution.requires, site, seen)


def install(source, folder):
    """The fms-opt command of a new environment."""
    call(sys.executable, "-m", "venv", "--without-pip", folder)
    site = next(folder.glob("lib/*/site-packages"))
    pip = [sys.executable, "-m", "pip"]
    offline = ["--no-index", "--no-deps", "--no-cache-dir"]
    if not str(source).endswith(".whl"):
        call(*pip, "wheel", *offline, "--no-build-isolation", "--wheel-dir", folder, source)
        source = next(folder.glob("*.whl"))
    call(*pip, "--python", folder / "bin/python", "install", *offline, source)
    package = importlib.metadata.PathDistribution(next(site.glob("fms_opt-*.dist-info")))
    link_requirements(package.requires, site, set())
    return folder / "bin/fms-opt"


@pytest.fixture(scope="module")
def from_wheel(sources, tmp_path_factory):
    return install(sources["wheel"], tmp_path_factory.mktemp("environment"))


@pytest.mark.parametrize("kind", ["wheel", "git"])
def test_the_commands_run_outside_the_checkout(sources, from_wheel, tmp_path, kind):
    command = from_wheel if kind == "wheel" else install(sources[kind], tmp_path / "environment")
    flight = ["YUL", "YVR", "--weather", "demo", "--graph", "paper"]
    digest = fms_opt.plan("YUL", "YVR", weather="demo", graph="paper").digest
    assert digest in call(command, "plan", *flight, "-o", "route.json", cwd=tmp_path).stdout
    call(command, "export", "route.json", "-o", "route.fms", cwd=tmp_path)
    assert "ADEP CYUL" in (tmp_path / "route.fms").read_text()
    whole = ["YUL", "YVR", "--weather", "demo", "--takeoff-mass", "130t", "--json"]
    trip = json.loads(call(command, "plan", *whole, cwd=tmp_path).stdout)["trip"]
    assert trip["landing_mass_kg"] + trip["fuel_kg"] == pytest.approx(130_000, abs=1)
    airways = ["LFPG", "LEMD", "--weather", "demo", "--graph", "airways", "--navdata", WORLD]
    call(command, "plan", *airways, "-o", "airways.json", cwd=tmp_path)
    waypoints = json.loads((tmp_path / "airways.json").read_text())["waypoints"]
    assert {point.get("via") for point in waypoints} - {None, "DCT"}
    call(command, "prepare", *flight, "-o", "load", cwd=tmp_path)
    verified = call(command, "verify", "load", "--json", "--target", "cortex-m4f", cwd=tmp_path)
    assert json.loads(verified.stdout)["identical"]
    call(command, "kit", "load", "-o", "kit", cwd=tmp_path)
    call("make", "-j2", cwd=tmp_path / "kit")
    assert digest in call("make", "check", cwd=tmp_path / "kit").stdout


@pytest.mark.parametrize(
    ("extra", "line"),
    [
        ("grib", "plan YYZ AMS --weather {data}/weather/gfs_20220319"),
        ("plot", "plan YYZ AMS -o route.png"),
        ("ps", "aircraft build A321 -o a321.fmsac"),
        ("bada", "aircraft build {bada}/BADA3/DUMMY/J2M___.OPF -o j2m.fmsac"),
        ("cluster", "batch flights.csv -o results.csv --scheduler tcp://127.0.0.1:9"),
        ("parquet", "compare {data}/tracks/opensky_RYR880W_EDDB_LEMD_20230105.parquet"),
    ],
)
def test_a_missing_extra_is_named_in_one_line(from_wheel, data, tmp_path, extra, line):
    (tmp_path / "flights.csv").write_text("from,to\nYYZ,AMS\n")
    bada = (
        Path(pytest.importorskip("pyBADA").__file__).with_name("aircraft")
        if extra == "bada"
        else ""
    )
    error = call(
        from_wheel, *line.format(data=data, bada=bada).split(), cwd=tmp_path, status=2
    ).stderr
    assert len(error.splitlines()) == 1
    assert f"[{extra}]" in error


def test_what_the_packages_hold(sources):
    wanted = ["aircraft/data/A313.fmsac", "aircraft/data/NOTICE", "_core.pyi", "py.typed"]
    wanted += ["aircraft/data/synonyms.txt"]
    assert sources["wheel"].stat().st_size <= 15e6
    wanted += [path.relative_to(ROOT).as_posix() for path in (ROOT / "csrc").rglob("*.[ch]")]
    with zipfile.ZipFile(sources["wheel"]) as wheel, tarfile.open(sources["sdist"]) as sdist:
        for names in (wheel.namelist(), sdist.getnames()):
            assert [end for end in wanted if not any(name.endswith(end) for name in names)] == []


def test_one_version(sources, from_wheel):
    version = re.search(r'FMSOPT_VERSION "(.*)"', (ROOT / "csrc/fms_opt.h").read_text())[1]
    assert f"-{version}-" in sources["wheel"].name
    assert call(from_wheel, "--version").stdout == f"fms-opt {version}\n"
    assert fms_opt.__version__ == version
