"""Reading a table between its points, and measuring what that costs against the model."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fms_opt.aircraft.model import Floats, Model, Performance, States
from fms_opt.aircraft.table import AXES, QUANTITIES, AircraftTable
from fms_opt.aircraft.tabulate import RESIDUAL_CLIMB_M_S

_SAMPLES = 4000


@dataclass(frozen=True)
class InterpolationError:
    """A table against its model, at seeded random states inside the envelope."""

    quantity: str
    samples: int
    mean_percent: float
    max_percent: float


def interpolate(
    axes: Sequence[NDArray[Any]], values: NDArray[Any], points: Sequence[Floats]
) -> Floats:
    """Linear along each axis, and continued straight past its ends."""
    corners = []
    for axis, point in zip(axes, points, strict=True):
        if axis.size == 1:
            corners.append([(np.zeros(point.shape, np.intp), np.ones(point.shape))])
            continue
        below = np.clip(np.searchsorted(axis, point, "right") - 1, 0, axis.size - 2)
        share = (point - axis[below]) / (axis[below + 1] - axis[below])
        corners.append([(below, 1 - share), (below + 1, share)])
    total = np.zeros(points[0].shape)
    for corner in itertools.product(*corners):
        indices, weights = zip(*corner, strict=True)
        total += values[indices] * np.prod(weights, axis=0)
    return total


def look_up(table: AircraftTable, states: States) -> Performance:
    axes = [getattr(table, axis) for axis in AXES]
    return Performance(*(interpolate(axes, getattr(table, name), states) for name in QUANTITIES))


def allowed_mass_kg(table: AircraftTable, states: States) -> Floats:
    """The mass limit as the core reads it: never rising with the temperature."""
    limits_kg = np.minimum.accumulate(table.max_mass_kg, axis=2)
    return interpolate([getattr(table, axis) for axis in AXES[:3]], limits_kg, states[:3])


def sample_envelope(table: AircraftTable, count: int = _SAMPLES) -> States:
    """States that can be flown: the table's Machs and levels, at any temperature and mass."""
    random = np.random.default_rng(0)
    allowed = np.argwhere(table.max_mass_kg[:, :, 0] > table.empty_mass_kg)
    machs, levels = random.choice(allowed, 4 * count).T
    states = States(
        table.machs[machs],
        table.flight_levels[levels].astype(np.float64),
        random.uniform(table.isa_deviations_k[0], table.isa_deviations_k[-1], machs.size),
        random.uniform(table.empty_mass_kg, table.max_takeoff_mass_kg, machs.size),
    )
    inside = states.mass_kg <= allowed_mass_kg(table, states)
    return States(*(values[inside][:count] for values in states))


def interpolation_errors(table: AircraftTable, model: Model) -> tuple[InterpolationError, ...]:
    states = sample_envelope(table)
    errors = []
    for name, ours, exact in zip(
        QUANTITIES, look_up(table, states), model.performance(states), strict=True
    ):
        floor = RESIDUAL_CLIMB_M_S if "rate" in name else 0.0
        percent = 100 * np.abs(ours - exact) / np.maximum(np.abs(exact), floor)
        errors.append(
            InterpolationError(name, percent.size, float(percent.mean()), float(percent.max()))
        )
    return tuple(errors)
