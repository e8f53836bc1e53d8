"""Reads a user's performance figures from a CSV, as a model. docs/aircraft.md gives the columns."""

import itertools
import math
import re
from pathlib import Path

import numpy as np

from fms_opt import atmosphere
from fms_opt.aircraft.lookup import interpolate
from fms_opt.aircraft.models.base import Airframe, Floats, Performance, States, vertical_rate_m_s
from fms_opt.aircraft.table import HIGHEST_LEVEL
from fms_opt.errors import InputError
from fms_opt.parse.blocks import Block, blocks
from fms_opt.parse.table import Column, Row, TextOptions, TextTable, open_table
from fms_opt.parse.values import MASS_KG
from fms_opt.units import M_S_PER_FT_MIN, METRES_PER_FLIGHT_LEVEL

MAX_FILE_BYTES = 16 << 20

_MAX_AXIS_POINTS = 49
_MIN_FILLED_SHARE = 0.2
_MASS = {"": 1, **MASS_KG}
_FLOW = {
    f"{mass}/{time}": kg / seconds
    for mass, kg in MASS_KG.items()
    for time, seconds in (("h", 3600), ("hr", 3600), ("min", 60), ("s", 1))
}
_RATE = {"ft/min": M_S_PER_FT_MIN, "fpm": M_S_PER_FT_MIN, "m/s": 1, "m/min": 1 / 60}
_LEVEL = {"": 1, "FL": 1, "ft": 0.01, "feet": 0.01, "m": 1 / METRES_PER_FLIGHT_LEVEL}
_KELVIN = {"": 1, "K": 1, "°C": 1, "deg C": 1}
# Each with the range of its values, in SI units.
_AXES = (
    (Column("mach", ["mach number"], True), 0.1, 0.99),
    (Column("flight_level", ["fl", "level", "altitude"], True, _LEVEL), 0, HIGHEST_LEVEL),
    (Column("isa_deviation", ["isa dev", "delta isa", "disa", "isa"], False, _KELVIN), -70, 70),
    (Column("mass", ["weight", "gross weight"], True, _MASS), 500, 1e6),
)
_VALUES = (
    (Column("cruise_fuel", ["cruise fuel flow", "fuel flow"], True, _FLOW), 0.005, 20),
    (Column("climb_rate", ["rate of climb"], True, _RATE), -100, 100),
    (Column("climb_fuel", ["climb fuel flow"], True, _FLOW), 0.005, 20),
    (Column("descent_rate", ["rate of descent"], True, _RATE), 0.5, 150),
    (Column("descent_fuel", ["descent fuel flow", "idle fuel"], True, _FLOW), 0.0005, 20),
)
_FLOWS, _DESCENT_RATE = [0, 2, 4], 3
_CONDITION = re.compile(
    r"(?<![a-z])(?:isa|lbs?|pounds?|kg|tonnes?|tons?|ft|feet|met(?:er|re)s|units?|1[,. ]?000|"
    r"eng(?:ine)?|factor|bias|anti.?ice)(?![a-z])|%",
    re.IGNORECASE,
)

_Point = tuple[float, ...]


class CsvModel:
    """A model that is linear between a file's points, and cannot fly where it has no figures."""

    def __init__(self, path: Path, options: TextOptions) -> None:
        notices: list[str] = []
        points = self._read(path, options, notices)
        self._axes = [np.unique(axis) for axis in np.array(list(points)).T]
        machs, levels, deviations_k, masses_kg = self._axes
        grid = self._on_grid(points, path)
        given = ~np.isnan(grid[0])
        self._limits_kg = np.where(given, masses_kg, 0.0).max(axis=3)
        self._grid = _filled(grid, masses_kg)
        if not given.all():
            notices.append(
                f"{(~given).sum():,} of the grid's {given.size:,} points have no figures: they "
                "count as outside the envelope."
            )
        ends = np.array([*(100 * machs[[0, -1]]), *(levels[[0, -1]] / 10)])
        if not np.allclose(ends, ends.round(), rtol=0, atol=1e-3):
            notices.append(
                f"The figures span Mach {machs[0]:g} to {machs[-1]:g} and FL{levels[0]:g} to "
                f"FL{levels[-1]:g}. The table keeps the whole hundredths and 1000 ft within that."
            )
        if deviations_k.size == 1:
            notices.append(
                f"All figures are for ISA{deviations_k[0]:+g}. At other temperatures, fuel flows "
                "are scaled by the speed of sound; rates and limits stay the same."
            )
            table_deviations_k = Airframe.isa_deviations_k
        else:
            count = _even_count(deviations_k)
            table_deviations_k = tuple(np.linspace(deviations_k[0], deviations_k[-1], count))
        printable = "".join(c if c.isprintable() else "?" for c in path.name)
        self.airframe = Airframe(
            Path(printable).stem[:40],
            f"The user's own figures, from {printable}",
            float(masses_kg[0]),
            float(masses_kg[-1]),
            _middle_mach(machs),
            (machs[0], machs[-1]),
            (levels[0], levels[-1]),
            table_deviations_k,
            _even_count(masses_kg),
            tuple(notices),
        )

    def performance(self, states: States) -> Performance:
        values = np.array([interpolate(self._axes, grid, states) for grid in self._grid])
        if self._axes[2].size == 1:
            given_k = atmosphere.isa_temperature_k(states.flight_level) + self._axes[2][0]
            values[_FLOWS] *= np.sqrt(states.temperature_k / given_k)
        return Performance(*values)

    def mass_limit_kg(self, states: States) -> Floats:
        """Take the least limit of the neighbouring points, so that no figure is extrapolated."""
        sides = []
        for axis, values in zip(self._axes[:3], states[:3], strict=True):
            below = np.searchsorted(axis, values + 1e-6, "right") - 1
            above = np.searchsorted(axis, values - 1e-6, "left")
            sides.append([side.clip(0, axis.size - 1) for side in (below, above)])
        return np.asarray(np.min([self._limits_kg[at] for at in itertools.product(*sides)], axis=0))

    def fuel_kg_per_j(self, states: States) -> Floats:
        """Take the drag from the rate of descent, as for a glider, since the file has no forces."""
        values = self.performance(states)
        drag_n = values.descent_rate_m_s / vertical_rate_m_s(states, np.ones_like(states.mach))
        return values.cruise_fuel_kg_s / (drag_n * states.airspeed_m_s)

    def _read(self, path: Path, options: TextOptions, notices: list[str]) -> dict[_Point, _Point]:
        columns = [column for column, _, _ in (*_AXES, *_VALUES)]
        table = open_table(path, columns, options, limit_bytes=MAX_FILE_BYTES)
        points: dict[_Point, _Point] = {}
        empty: list[int] = []
        unnamed = {index for index, name in enumerate(table.header) if not name}
        filled: set[int] = set()
        for block in blocks(table, "Rows"):
            filled.update(index for index in unnamed if any(block.cells(index)))
            figures = np.column_stack([block.numbers(column.key) for column, _, _ in _VALUES])
            is_empty = np.asarray(np.isnan(figures).all(axis=1))
            empty += itertools.compress(block.lines, is_empty)
            _add_points(points, block.only(~is_empty), figures[~is_empty])
        if len({point[3] for point in points}) < 2:
            raise InputError(f"{path}: needs figures for two masses or more. Add rows.")
        notices += _unread_notices(table, filled, empty)
        return points

    def _on_grid(self, points: dict[_Point, _Point], path: Path) -> Floats:
        """Arrange the figures by quantity and axis, with NaN where there are none."""
        shape = tuple(axis.size for axis in self._axes)
        if len(points) < _MIN_FILLED_SHARE * math.prod(shape):
            raise InputError(
                f"{path}: its {len(points):,} rows do not form a grid of {shape[0]} Mach numbers, "
                f"{shape[1]} levels, {shape[2]} ISA deviations and {shape[3]} masses. "
                "Use the same few values of each throughout."
            )
        grid = np.full((len(_VALUES), *shape), np.nan)
        indices = map(np.searchsorted, self._axes, np.array(list(points)).T)
        np.moveaxis(grid, 0, -1)[tuple(indices)] = list(points.values())
        given = ~np.isnan(grid[0])
        holes = np.argwhere(~given[..., :-1] & given[..., 1:])
        if holes.size:
            mach, level, deviation_k, mass_kg = map(np.take, self._axes, holes[0])
            raise InputError(
                f"{path}: no figures for Mach {mach:g}, FL{level:g}, ISA{deviation_k:+g} at "
                f"{mass_kg:,.0f} kg, though there are for a heavier mass. Add that row."
            )
        return grid


def _unread_notices(table: TextTable, unnamed: set[int], empty_lines: list[int]) -> list[str]:
    """Name all that the file holds beside the figures, since any of it could change them."""
    unused = [
        *table.unknown,
        *(f"{table.header[i]} (another gives {key})" for i, key in table.passed_over.items()),
        *(f"column {index + 1}, which has no name" for index in sorted(unnamed)),
    ]
    notices = [f"Columns not used: {', '.join(unused)}."] if unused else []
    if empty_lines:
        notices.append(
            f"Rows with no figures count as outside the envelope: {len(empty_lines):,}, the first "
            f"on line {empty_lines[0]}."
        )
    notices += (
        f"Line {number} is not read, though it may state a unit or a condition: {line!r:.100}."
        for number, line in [pair for pair in table.remarks() if _CONDITION.search(pair[1])][:5]
    )
    return notices + table.unread_rows()


def _add_points(points: dict[_Point, _Point], block: Block, figures: Floats) -> None:
    """Check a block's rows, and add their figures to those of each state."""
    has_axis = [column.key in block.table.units for column, _, _ in _AXES]
    states = np.column_stack([block.numbers(column.key) for column, _, _ in _AXES])
    figures[:, _DESCENT_RATE] = np.abs(figures[:, _DESCENT_RATE])
    rules = [*itertools.compress(_AXES, has_axis), *_VALUES]
    lows, highs = np.array([rule[1:] for rule in rules]).T
    cells = np.hstack([states[:, has_axis], figures])
    is_sound = ((lows <= cells) & (cells <= highs)).all(axis=1) & (figures[:, 4] < figures[:, 0])
    for index in np.flatnonzero(~is_sound)[:1].tolist():
        row = block.row(index)
        for rule in rules:
            _check_cell(row, *rule)
        raise InputError(f"{row.where}: descent_fuel is not below cruise_fuel. Check their units.")
    # Rounding makes one level of 35000 ft and FL350.
    values, places = np.unique(np.nan_to_num(states), return_inverse=True)
    states = np.array([round(value, 6) for value in values.tolist()])[places]
    rows = zip(map(tuple, states.tolist()), map(tuple, figures.tolist()), strict=True)
    for index, (state, given) in enumerate(rows):
        if points.setdefault(state, given) != given:
            raise InputError(
                f"{block.row(index).where}: an earlier row has the same Mach, level, ISA deviation "
                "and mass, with other figures. Remove one, or add the column that tells them apart."
            )


def _check_cell(row: Row, column: Column, low: float, high: float) -> None:
    value = row.number(column.key)
    if value is None:
        raise InputError(
            f"{row.where}: {column.key} has no value. Fill it in, or empty all five figures of a "
            "state that cannot be flown."
        )
    if column.key == "descent_rate":
        value = abs(value)
    if not low <= value <= high:
        factor = column.factor(row.table.units[column.key]) or 1.0
        raise InputError(
            f"{row.where}: {column.key} {row.text(column.key)!r} is outside {low / factor:.7g} to "
            f"{high / factor:.7g}. Check it, and the unit in its heading."
        )


def _filled(grid: Floats, masses_kg: Floats) -> Floats:
    """Continue the figures past the envelope: straight along the mass, then from a neighbour."""
    grid = grid.copy()
    for index in range(1, masses_kg.size):
        last, before = grid[..., index - 1], grid[..., max(index - 2, 0)]
        gaps_kg = np.diff(masses_kg[max(index - 2, 0) : index + 1])
        onward = last + (last - before) * gaps_kg[-1] / gaps_kg[0]
        onward = np.clip(onward, last - np.abs(last) / 2, last + np.abs(last) / 2)
        grid[..., index] = np.where(np.isnan(grid[..., index]), onward, grid[..., index])
    for axis, direction in itertools.product((3, 1, 2), (1, -1)):
        slices = np.moveaxis(grid, axis, 0)[::direction]
        for previous, current in itertools.pairwise(slices):
            np.copyto(current, previous, where=np.isnan(current))
    return grid


def _even_count(axis: Floats) -> int:
    """Count the fewest even points that include all of an axis, or else the most allowed."""
    shares = (axis - axis[0]) / (axis[-1] - axis[0])
    for count in range(2, _MAX_AXIS_POINTS):
        places = shares * (count - 1)
        if np.allclose(places, np.rint(places), rtol=0, atol=1e-4):
            return count
    return _MAX_AXIS_POINTS


def _middle_mach(machs: Floats) -> float:
    middle = round(float(machs[machs.size // 2]), 2)
    return min(middle, math.floor(100 * float(machs[-1]) + 1e-6) / 100)
