"""An aircraft's performance as tables: the one model that the core flies."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class AircraftTable:
    """Performance over Mach, flight level, ISA deviation and mass, linear between the points."""

    name: str  # "A313"
    origin: str  # One line for the summary: model, version, licence; says so if it is a dummy.
    empty_mass_kg: float
    max_takeoff_mass_kg: float
    typical_mass_kg: float  # At the top of climb.
    usual_mach: float
    # 1 / (overall efficiency x heating value): the fuel that a joule of height or speed costs.
    fuel_kg_per_j: float

    machs: NDArray[np.float64]  # Ascending by 0.01.
    flight_levels: NDArray[np.int64]  # Ascending by 10.
    isa_deviations_k: NDArray[np.float64]  # Ascending evenly; at least two.
    masses_kg: NDArray[np.float64]  # Ascending evenly, from the empty to the take-off mass or past.

    # Shaped (Mach, level, ISA deviation, mass), and finite outside the envelope too.
    # Rates are of pressure altitude at constant Mach.
    cruise_fuel_kg_s: NDArray[np.float32]
    climb_rate_m_s: NDArray[np.float32]  # At maximum climb thrust; negative where it cannot climb.
    climb_fuel_kg_s: NDArray[np.float32]
    descent_rate_m_s: NDArray[np.float32]  # At idle; positive downward.
    descent_fuel_kg_s: NDArray[np.float32]

    # Shaped (Mach, level, ISA deviation): the least of the take-off, buffet and 300 ft/min
    # residual climb limits; 0 beyond VMO, MMO or the ceiling.
    max_mass_kg: NDArray[np.float32]
