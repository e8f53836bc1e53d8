"""What a command does with its route: write the files asked for, then print it."""

from collections.abc import Sequence
from pathlib import Path

from fms_opt.cli.summary import print_route
from fms_opt.errors import InputError
from fms_opt.files import write_whole
from fms_opt.route.json_file import route_document, to_json
from fms_opt.route.model import Route


def deliver(route: Route, outputs: Sequence[Path], as_json: bool) -> None:
    text = to_json(route_document(route))
    for path in outputs:
        if path.suffix.lower() != ".json":
            raise InputError(f"{path}: unknown format. End the name with .json.")
    write_whole({path: text.encode() for path in outputs})
    if as_json:
        print(text, end="")
    else:
        print_route(route)
