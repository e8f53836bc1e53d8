"""The package's exceptions. A message names the file or option, the cause and the remedy."""


class FmsOptError(Exception):
    """Base of every error that fms-opt raises on purpose."""

    exit_status = 2


class InputError(FmsOptError):
    """An option or a file cannot be used."""


class NoRouteError(FmsOptError):
    """The input is sound, but no route can be flown."""

    exit_status = 3
