"""What a command does with its route: write the files asked for, then print it.

`order` comes from `with_export_options`. `load` gives a picture its corridor and its wind.
A thinned route is flown again through `flight`'s forecast, or failing that through the load's.
"""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from fms_opt.cli.summary import print_route
from fms_opt.files import write_whole
from fms_opt.flight.flight import Flight
from fms_opt.load.load import Load
from fms_opt.route.json_file import route_document, to_json
from fms_opt.route.model import Route
from fms_opt.writers.order import Order, check_order


def deliver(
    route: Route,
    order: Order | Sequence[Path],
    as_json: bool,
    *,
    load: Load | None = None,
    flight: Flight | None = None,
) -> None:
    order = order if isinstance(order, Order) else check_order(order, {})
    deliver_comparison({}, route_document(route), lambda: print_route(route), order, as_json)


def deliver_comparison(
    flights: Mapping[str, Route],
    document: Mapping[str, object],
    print_summary: Callable[[], None],
    order: Order,
    as_json: bool,
    *,
    load: Load | None = None,
    flight: Flight | None = None,
) -> None:
    """`flights` are "flown", "vertical" and "optimized"; `document` is the comparison's JSON."""
    text = to_json(document)
    if any(format.kind != "json" for format in order.files.values()):
        raise NotImplementedError("only JSON is written so far")
    write_whole({path: text.encode() for path in order.files})
    if as_json:
        print(text, end="")
    else:
        print_summary()
