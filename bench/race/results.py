"""The race's figures, their verdicts, and the section of the manual that holds them."""

import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from bench.race.process import RaceError

HEADING = "## Results\n"
SAME_COST = 0.001
PAPER_S = 281


@dataclass(frozen=True)
class Ours:
    paper_solve_s: float
    wide_solve_s: float
    process_s: float
    peak_mib: float
    paper_fuel_kg: float
    wide_fuel_kg: float


@dataclass(frozen=True)
class Theirs:
    solve_s: float
    ipopt_s: float
    process_s: float
    peak_mib: float
    fuel_kg: float


@dataclass(frozen=True)
class Heat:
    """One flight. Where opentop failed, `theirs` is None and `status` says why."""

    flight: str
    geodesic_fuel_kg: float
    ours: Ours
    theirs: Theirs | None
    status: str


@dataclass(frozen=True)
class StandIn:
    """The paper's algorithm in plain Python, beside the core on the same graph."""

    flight: str
    python_s: float
    core_s: float
    python_cost_kg: float
    core_cost_kg: float

    @property
    def same_cost(self) -> bool:
        return abs(self.python_cost_kg / self.core_cost_kg - 1) <= SAME_COST


@dataclass(frozen=True)
class Target:
    """Ratios of opentop's figure to ours. The worst flight decides."""

    name: str
    ratios: Sequence[float]
    least: float
    aim: float | None = None
    digits: int = 0

    def reaches(self, bar: float) -> bool:
        return bool(self.ratios) and min(self.ratios) >= bar

    def row(self) -> list[str]:
        figures = [
            f"{pick(self.ratios):,.{self.digits}f}" if self.ratios else "-"
            for pick in (min, statistics.median)
        ]
        bars = [
            "" if bar is None else f"{bar:,}: {_verdict(self.reaches(bar))}"
            for bar in (self.least, self.aim)
        ]
        return [self.name, *figures, *bars]


def targets(heats: Sequence[Heat]) -> list[Target]:
    """A failed solve is slow and has no track, so it counts for neither side."""

    def ratios(theirs: str, ours: str) -> list[float]:
        return [getattr(h.theirs, theirs) / getattr(h.ours, ours) for h in heats if h.theirs]

    return [
        Target("solve, `paper`", ratios("solve_s", "paper_solve_s"), 2000, 5000),
        Target("solve, `wide`", ratios("solve_s", "wide_solve_s"), 200, 500),
        Target("IPOPT alone, `paper`", ratios("ipopt_s", "paper_solve_s"), 2000, 5000),
        Target("IPOPT alone, `wide`", ratios("ipopt_s", "wide_solve_s"), 200, 500),
        Target("whole process", ratios("process_s", "process_s"), 5, 10, digits=1),
        Target("peak memory", ratios("peak_mib", "peak_mib"), 1, digits=1),
        Target("fuel, `paper`", ratios("fuel_kg", "paper_fuel_kg"), 1, digits=4),
        Target("fuel, `wide`", ratios("fuel_kg", "wide_fuel_kg"), 1, digits=4),
    ]


def all_met(heats: Sequence[Heat], stand_in: StandIn) -> bool:
    return (
        stand_in.same_cost
        and all(heat.theirs for heat in heats)
        and all(target.reaches(target.least) for target in targets(heats))
    )


def render(heats: Sequence[Heat], stand_in: StandIn, setting: Sequence[tuple[str, str]]) -> str:
    failures = [f"{heat.flight} ({heat.status})" for heat in heats if not heat.theirs]
    solved = f"opentop reported success on {len(heats) - len(failures)} of {len(heats)} flights."
    if failures:
        solved += f" MISSED, and left out of the ratios: {', '.join(failures)}."
    blocks = [
        "`make race` writes this section.",
        _table("this run | ", setting),
        solved,
        _table(
            "opentop over fms-opt | worst flight | median | at least | aim",
            (target.row() for target in targets(heats)),
        ),
        "### Solve time",
        _table(
            "flight | `paper`, ms | `wide`, ms | opentop, ms | its IPOPT, ms", map(_solve, heats)
        ),
        "### Whole process",
        _table(
            "flight | fms-opt, s | opentop, s | fms-opt, MiB | opentop, MiB", map(_whole, heats)
        ),
        "### Fuel of each track, flown again",
        _table("flight | `paper`, kg | `wide`, kg | opentop, kg | geodesic, kg", map(_fuel, heats)),
        "### The paper's algorithm in plain Python",
        _table(f"{stand_in.flight}, `paper` graph | solve, s | cost, kg", _stand_in(stand_in)),
        f"The core is {stand_in.python_s / stand_in.core_s:,.0f} times as fast. "
        f"The same cost within {100 * SAME_COST:g} %: {_verdict(stand_in.same_cost)}.",
    ]
    return "\n\n".join(blocks) + "\n"


def with_results(page: str, results: str) -> str:
    """The page with the body of its results section replaced."""
    before, heading, rest = page.partition(f"\n{HEADING}")
    if not heading:
        raise RaceError(f"the page has no line {HEADING.strip()!r}. Put it back.")
    _, next_heading, after = rest.partition("\n## ")
    return f"{before}{heading}\n{results}{next_heading}{after}"


def _verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def _table(header: str, rows: Iterable[Sequence[str]]) -> str:
    rule = "|---" * (header.count("|") + 1) + "|"
    return "\n".join([f"| {header} |", rule, *(f"| {' | '.join(row)} |" for row in rows)])


def _cell(side: Ours | Theirs | None, name: str, digits: int = 0, scale: float = 1) -> str:
    return f"{scale * getattr(side, name):,.{digits}f}" if side else "failed"


def _solve(heat: Heat) -> list[str]:
    return [
        heat.flight,
        *(_cell(heat.ours, name, 2, 1000) for name in ("paper_solve_s", "wide_solve_s")),
        *(_cell(heat.theirs, name, 0, 1000) for name in ("solve_s", "ipopt_s")),
    ]


def _whole(heat: Heat) -> list[str]:
    sides = heat.ours, heat.theirs
    return [
        heat.flight,
        *(_cell(side, "process_s", 2) for side in sides),
        *(_cell(side, "peak_mib") for side in sides),
    ]


def _fuel(heat: Heat) -> list[str]:
    return [
        heat.flight,
        *(_cell(heat.ours, name) for name in ("paper_fuel_kg", "wide_fuel_kg")),
        _cell(heat.theirs, "fuel_kg"),
        f"{heat.geodesic_fuel_kg:,.0f}",
    ]


def _stand_in(run: StandIn) -> list[list[str]]:
    return [
        ["the core", f"{run.core_s:.5f}", f"{run.core_cost_kg:,.1f}"],
        ["plain Python, float64", f"{run.python_s:.0f}", f"{run.python_cost_kg:,.1f}"],
        ["the paper's mean, on its Phenom II at 2.8 GHz", str(PAPER_S), "-"],
    ]
