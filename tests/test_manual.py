"""The manual's examples run, its links lead somewhere, and it names every option."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import typer

from fms_opt.cli.app import make_app
from fms_opt.preparer.options import TrackFlightOptions
from tests.boards.toolchains import require_named
from tests.manual import PAGES, ROOT, blocks_of
from tests.running import run

# The users' own files that examples name.
REAL_FILES = {
    "FAACIFP18": "navdata/arinc424/faa_cifp_2101_extract.txt",
    "flight.csv": "tracks/pycontrails_A359_natl_20190105.csv",
    "flight.kml": "tracks/FlightAware_ACA870_CYUL_LFPG_20180315.kml",
    "era5.nc": "weather/era5_20190105_global_2deg.nc",
    "gfs_20220319": "weather/gfs_20220319",
}


def run_line(line):
    """fms-opt runs in this process, which saves its imports; anything else goes to a shell."""
    program, *arguments = shlex.split(line, comments=True)
    if program == "fms-opt" and "|" not in arguments:
        done = run("", *arguments)
        assert done.status == 0, f"{line}\n{done.err}"
        return done.out
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(line, shell=True, env=os.environ | {"PATH": path}, capture_output=True)
    assert done.returncode == 0, f"{line}\n{done.stderr.decode()}"
    return (done.stdout + done.stderr).decode()


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[pytest.mark.builds] * any("make " in code for code in scripts))
        for name in PAGES
        if (scripts := [code for kind, _, code in blocks_of(name) if kind in ("sh", "python")])
    ],
)
def test_the_examples_run(name, tmp_path, monkeypatch, request):
    """A `text` block holds lines that the `sh` block before it prints."""
    monkeypatch.chdir(tmp_path)
    printed = ""
    for kind, title, code in blocks_of(name):
        if title:
            Path(title).write_text(code)
        elif kind == "python":
            exec(code, {})
        elif kind == "sh":
            for file in REAL_FILES.keys() & set(code.split()) - {
                p.name for p in tmp_path.iterdir()
            }:
                Path(file).symlink_to(request.getfixturevalue("data") / REAL_FILES[file])
            if "--board nucleo" in code or "--target cortex-m4f" in code:
                require_named("cortex-m4f")
            printed = "".join(map(run_line, code.splitlines()))
        elif kind == "text":
            assert [line for line in code.splitlines() if line not in printed] == []


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", PAGES[name].read_text()):
        file, _, anchor = link.partition("#")
        target = PAGES[name].parent / (file or name)
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    readme = PAGES["README.md"].read_text()
    paths = [page.relative_to(ROOT).as_posix() for page in PAGES.values()]
    assert [path for path in paths if f"({path})" not in readme] == ["README.md"]


def test_every_flight_option_is_described():
    page = PAGES["cli.md"].read_text()
    flags = [f"`--{name.replace('_', '-')}`" for name in TrackFlightOptions.__annotations__]
    assert [flag for flag in flags if flag not in page] == []


def commands(group=None, path=()):
    group = group or typer.main.get_command(make_app())
    for name, command in group.commands.items():
        is_group = hasattr(command, "commands")
        yield from commands(command, (*path, name)) if is_group else [" ".join((*path, name))]


@pytest.mark.parametrize("command", list(commands()))
def test_each_commands_help_has_an_example(command):
    done = run(f"{command} --help")
    assert done.status == 0
    assert f"fms-opt {command}" in done.out.partition("Example")[2]


def test_plans_help_leads_with_the_usual_options_and_lists_each_once():
    text = run("plan --help").text
    flags = re.findall(r"^  (?:-\w, )?(--[\w-]+)", text, re.M)
    assert flags[:4] == ["--weather", "--start", "--aircraft", "--mass"]
    assert {"--output", "--takeoff-mass", "--cost-index"} < set(flags[:10])
    parameters = typer.main.get_command(make_app()).commands["plan"].params
    declared = [name for each in parameters for name in each.opts if name.startswith("--")]
    assert sorted(flags) == sorted([*declared, "--help"])


def test_the_shell_completes_commands_and_options(monkeypatch):
    monkeypatch.setenv("_FMS_OPT_COMPLETE", "complete_bash")
    for words, expected in (("fms-opt pre", "prepare"), ("fms-opt plan --cost", "--cost-index")):
        monkeypatch.setenv("COMP_WORDS", words)
        monkeypatch.setenv("COMP_CWORD", str(len(words.split()) - 1))
        assert run_line(f"{sys.executable} -m fms_opt").split() == [expected]
