"""`fms-opt bench`."""

from pathlib import Path
from typing import Annotated

import typer

import fms_opt
from fms_opt.cli.common import Json, print_facts, print_json

app = typer.Typer()


@app.command(epilog="Example: fms-opt bench load --json")
def bench(
    folder: Annotated[
        Path | None, typer.Argument(metavar="[DIR]", help="A load. Default: a built-in one.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Time the solve on this machine."""
    result = fms_opt.bench(folder)
    if as_json:
        print_json(result)
        return
    print_facts(
        [
            ("Graph", f"{result.nodes:,} nodes, {result.edges:,} edges"),
            ("Solve", f"{result.solve_s * 1e3:.3f} ms on {result.kernel}"),
            ("Scalar", f"{result.scalar_solve_s * 1e3:.3f} ms"),
            ("Paper", f"{result.paper_solve_s:g} s, on another machine"),
        ]
    )
