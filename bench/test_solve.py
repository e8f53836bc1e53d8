"""The solve alone: YYZ-AMS in real weather, FL300-410."""

import statistics
import time

import pytest

from fms_opt import _core
from fms_opt.commands.plan import make_load
from tests.loads import PAPER_FLIGHT

ROUNDS = 200


def load_of(gfs_folder, **options):
    flight = PAPER_FLIGHT | {"weather": gfs_folder, "levels": "300-410", "graph": "paper"}
    return make_load("YYZ", "AMS", flight | options)


def solve(load, kernel=None):
    solver = _core.Solver(load.core, kernel)
    solver.advance()
    return solver


def medians_s(*jobs):
    """The jobs take turns, so that a busy spell on the machine slows them alike."""
    times_s = [[] for _ in jobs]
    for _ in range(ROUNDS // 5):
        for job, own_s in zip(jobs, times_s, strict=True):
            for _ in range(5):
                start_s = time.perf_counter()
                solve(*job)
                own_s.append(time.perf_counter() - start_s)
    return [statistics.median(own_s) for own_s in times_s]


@pytest.mark.parametrize("kernel", _core.KERNELS)
@pytest.mark.parametrize("graph", ["paper", "wide"])
def test_kernel(benchmark, show, gfs_folder, graph, kernel):
    load = load_of(gfs_folder, graph=graph)
    result = benchmark(solve, load, kernel).result()
    assert result["digest"] == solve(load, "scalar").result()["digest"]
    show(f"{graph}, {kernel}: ns an edge", benchmark.stats["median"] * 1e9 / result["edges"])
    if kernel == _core.KERNELS[-1]:
        scalar_s, vector_s = medians_s((load, "scalar"), (load, kernel))
        on_paper = graph == "paper"
        target = 3 if on_paper and kernel == "avx2" else None
        show(f"{graph}: {kernel} over scalar, same digest", scalar_s / vector_s, at_least=target)
        show(f"{graph}: edges", result["edges"])
        workspace_bytes = load.core.bounds["workspace_bytes"]
        show(f"{graph}: workspace bytes", workspace_bytes, at_most=2**16 if on_paper else 2**18)
        show(f"{graph}: load bytes", load.size_bytes, at_most=2**20 if on_paper else None)


def test_a_graph_ten_times_as_large(benchmark, show, gfs_folder):
    """The same fan with shorter stages, and the wide graph: each has ten times the edges."""
    small = load_of(gfs_folder)
    fine = load_of(gfs_folder, stage_length=44)
    loads = {"paper": small, "short stages": fine, "wide": load_of(gfs_folder, graph="wide")}
    benchmark(solve, fine)
    edges = [load.result["edges"] for load in loads.values()]
    assert min(edges[1:]) >= 10 * edges[0]
    times_s = medians_s(*((load,) for load in loads.values()))
    for name, time_s, count in list(zip(loads, times_s, edges, strict=True))[1:]:
        ratio = (time_s / count) / (times_s[0] / edges[0])
        show(
            f"{name} ({count / edges[0]:.0f} x the edges): time an edge over paper's",
            ratio,
            at_most=1.5,
        )


def test_load_check(benchmark, gfs_folder):
    load = load_of(gfs_folder)
    assert benchmark(_core.Load, *load.files).bounds == load.core.bounds


@pytest.mark.parametrize(
    "options",
    [
        {"mach": "0.76-0.82"},
        {"mach": "0.76-0.82", "arrive": "2022-03-19T06:05Z"},
        {"max_steps": 4},
        {"step_spacing": 400},
    ],
    ids=["Mach range", "required time", "at most 4 steps", "steps 400 NM apart"],
)
def test_feature(benchmark, gfs_folder, options):
    assert benchmark(solve, load_of(gfs_folder, **options)).result()["outcome"] == 0
