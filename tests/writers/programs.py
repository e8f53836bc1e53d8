"""Running other people's programs, without a network where the system allows that."""

import functools
import shutil
import subprocess

import pytest

_ISOLATED = ["unshare", "--net", "--map-root-user"]


@functools.cache
def _isolation():
    works = shutil.which("unshare") and not subprocess.run([*_ISOLATED, "true"]).returncode
    return _ISOLATED if works else []


def need(*programs):
    for program in programs:
        if not shutil.which(program):
            pytest.skip(f"{program} is not installed")


def run_offline(*command, **options):
    done = subprocess.run(
        [*_isolation(), *map(str, command)], capture_output=True, text=True, timeout=600, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done
