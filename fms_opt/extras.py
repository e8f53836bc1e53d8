"""Optional dependencies, imported when first used."""

import importlib
from types import ModuleType

from fms_opt.errors import InputError


def require(module: str, extra: str, purpose: str) -> ModuleType:
    """Import `module`, or say which extra brings it. `purpose` reads like "Reading GRIB"."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f"{purpose} needs the '{extra}' extra ({error}): "
            f"run pip install '.[{extra}]' in the fms-opt checkout."
        ) from error
