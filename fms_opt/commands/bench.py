"""bench: how long a solve takes on this machine."""

import statistics
import time
from dataclasses import dataclass

from fms_opt import _core
from fms_opt.commands.plan import make_load
from fms_opt.files import StrPath
from fms_opt.load.load import Load
from fms_opt.route.describe import format_digest

PAPER_SOLVE_S = 281.0


@dataclass(frozen=True)
class Benchmark:
    nodes: int
    edges: int
    workspace_bytes: int
    load_bytes: int
    kernel: str
    solve_s: float
    scalar_solve_s: float
    digest: str
    scalar_digest: str
    runs: int
    paper_solve_s: float = PAPER_SOLVE_S


def bench(folder: StrPath | None = None, *, runs: int = 100) -> Benchmark:
    """Time a load, by default YYZ-AMS on the paper's graph in synthetic weather."""
    if folder is None:
        load = make_load(
            "YYZ",
            "AMS",
            {
                "weather": "demo",
                "graph": "paper",
                "levels": "300-410",
                "mass": 125_000,
                "mach": 0.8,
                "cost_index": 50,
            },
        )
    else:
        load = Load.read(folder)

    def timed(kernel: str) -> float:
        times_s = []
        for _ in range(runs):
            start_s = time.perf_counter()
            _core.Solver(load.core, kernel).advance()
            times_s.append(time.perf_counter() - start_s)
        return statistics.median(times_s)

    return Benchmark(
        nodes=load.header.node_count * load.header.level_count,
        edges=load.result["edges"],
        workspace_bytes=load.core.bounds["workspace_bytes"],
        load_bytes=load.size_bytes,
        kernel=_core.KERNELS[-1],
        solve_s=timed(_core.KERNELS[-1]),
        scalar_solve_s=timed("scalar"),
        digest=format_digest(load.result["digest"]),
        scalar_digest=format_digest(_core.Solver(load.core, "scalar").result()["digest"]),
        runs=runs,
    )
