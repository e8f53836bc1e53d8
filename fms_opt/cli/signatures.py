"""Adding a table of options to a command. Typer reads a command's options from its signature."""

import inspect
from collections.abc import Callable, Sequence
from typing import Annotated, Any

import typer

Command = Callable[..., None]


def option_parameter(
    name: str, flags: Sequence[str], metavar: str, text: str, panel: str, kind: Any
) -> inspect.Parameter:
    """No metavar makes a switch, whatever the `kind`."""
    option = typer.Option(
        *flags, metavar=metavar or None, help=text, show_default=False, rich_help_panel=panel
    )
    value: Any = kind | None if metavar else bool
    return inspect.Parameter(
        name,
        inspect.Parameter.KEYWORD_ONLY,
        default=None if metavar else False,
        annotation=Annotated[value, option],
    )


def replace_parameter(wrapper: Command, name: str, added: Sequence[inspect.Parameter]) -> Command:
    """Gives a wrapper the signature of the command that it wraps, with `added` for `name`."""
    own = [p for p in inspect.signature(wrapper).parameters.values() if p.name != name]
    vars(wrapper)["__signature__"] = inspect.Signature([*own, *added])
    wrapper.__annotations__ = {p.name: p.annotation for p in (*own, *added)}
    return wrapper
