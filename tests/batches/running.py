"""Batch files, and batch runs in a process of their own."""

import contextlib
import csv
import signal
import subprocess
import sys
import time

import psutil

QUICK = {"graph": "paper", "weather": "demo"}
QUICK_FLAGS = ["--graph", "paper", "--weather", "demo"]


def write_flights(path, count):
    """Short flights, each with a mass of its own."""
    rows = (f"F{index},YYZ,YHZ,{110_000 + 100 * index}\n" for index in range(count))
    path.write_text("id,from,to,mass\n" + "".join(rows))
    return path


def read_rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def wait_for(condition, what):
    deadline_s = time.monotonic() + 90
    while not (found := condition()):
        assert time.monotonic() < deadline_s, f"gave up waiting for {what}"
        time.sleep(0.01)
    return found


def journal_lines(output):
    return sum(p.read_bytes().count(b"\n") for p in output.parent.glob(f"{output.name}.*.journal"))


def alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@contextlib.contextmanager
def midway(flights, output, *flags):
    """A run that has finished some flights."""
    command = [sys.executable, "-m", "fms_opt", "batch", flights, "-o", output, *QUICK_FLAGS]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    # A shell starts a background job with SIGINT ignored, and the command would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen([*command, *flags], text=True, **pipes) as process:
        try:
            wait_for(lambda: journal_lines(output) >= 4 or process.poll() is not None, "flights")
            assert process.poll() is None, process.stderr.read()
            yield process
        finally:
            process.kill()
