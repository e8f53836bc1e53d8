"""Calling compilers and emulators."""

import os
import subprocess
from collections.abc import Sequence
from pathlib import Path

from fms_opt.errors import FmsOptError
from fms_opt.files import StrPath

_TIMEOUT_S = 600


class TargetError(FmsOptError):
    """A toolchain that is there could not build or run the core."""

    exit_status = 1


def call(
    command: Sequence[StrPath], folder: Path | None = None, timeout_s: float = _TIMEOUT_S
) -> subprocess.CompletedProcess[str]:
    name = Path(command[0]).name
    try:
        return subprocess.run(
            command,
            cwd=folder,
            env=os.environ | {"LC_ALL": "C"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=timeout_s,
        )
    except subprocess.TimeoutExpired as error:
        raise TargetError(f"{name} did not end within {timeout_s:.0f} s") from error
    except OSError as error:
        raise TargetError(f"{name} cannot be started: {error.strerror}") from error


def output_of(command: Sequence[StrPath], folder: Path | None = None) -> str:
    """What a command prints, if it succeeds."""
    done = call(command, folder)
    if done.returncode:
        lines = done.stderr.splitlines() or [f"exit status {done.returncode}"]
        cause = next((line for line in lines if "error" in line or "undefined" in line), lines[-1])
        raise TargetError(f"{Path(command[0]).name} failed: {cause}")
    return done.stdout
