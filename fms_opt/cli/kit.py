"""`fms-opt kit`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

import fms_opt
from fms_opt.cli.common import Json, LoadFolder, print_facts, print_json

app = typer.Typer()


@app.command(epilog="Example: fms-opt kit load -o kit")
def kit(
    folder: LoadFolder,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="OUT", help="The folder to write.")
    ],
    force: Annotated[
        bool, typer.Option("--force", help="Replace files in OUT that have other content.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Write a self-contained folder that solves a load on your own board."""
    result = fms_opt.kit(folder, output, force=force)
    if as_json:
        print_json(result)
        return
    print_facts(
        [
            ("Kit", f"{result.folder}: {len(result.files)} files"),
            ("Digest", result.digest),
            ("Flash", f"{result.load_bytes:,} bytes for the load"),
            ("Workspace", f"{result.workspace_bytes:,} bytes"),
            ("Next", f"make -C {shlex.quote(result.folder)} check, then read its PORTING.md"),
        ]
    )
