"""The shipped tables, against physics and against pycontrails' own top-level calculation."""

import dataclasses
import subprocess
import sys

import numpy as np
import pytest

from fms_opt.aircraft.accuracy import interpolation_errors, sample_envelope, sawtooth_gain_percent
from fms_opt.aircraft.lookup import allowed_mass_kg, look_up
from fms_opt.aircraft.models.base import States, vertical_rate_m_s
from fms_opt.aircraft.sources import DATA_FOLDER, open_aircraft, shipped_types, synonyms
from fms_opt.aircraft.table import QUANTITIES
from fms_opt.aircraft.tabulate import grid_states, tabulate
from fms_opt.errors import InputError
from tests.manual import figures

# Besides common ones, the types with the largest errors of interpolation.
TYPES = ["A313", "A320", "A359", "B738", "B742", "B77W", "E75L", "MD82"]
FT_MIN = 0.3048 / 60


@pytest.fixture(scope="module", params=TYPES)
def table(request):
    return open_aircraft(request.param)


def test_a_type_opens_in_any_case_and_a_file_by_its_path():
    assert open_aircraft(" b77w").name == "B77W"
    assert open_aircraft(DATA_FOLDER / "A320.fmsac").name == "A320"


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("A3200", "such as .*A320.*aircraft list"),
        ("", "unknown aircraft"),
        ("no/such.fmsac", "cannot read"),
    ],
)
def test_an_unknown_aircraft_is_refused(name, cause):
    with pytest.raises(InputError, match=cause):
        open_aircraft(name)


def test_every_type_and_synonym_of_the_model_is_shipped():
    pytest.importorskip("pycontrails")
    from pycontrails.models.ps_model import PSFlight

    model = PSFlight()
    assert shipped_types() == sorted(model.aircraft_engine_params)
    assert synonyms() == {k: v for k, v in model.synonym_dict.items() if k not in shipped_types()}
    stand_in = open_aircraft("md88")
    assert (stand_in.name, stand_in.max_takeoff_mass_kg) == ("MD88", 67_812)
    assert "MD-82 standing in for MD88, " in stand_in.origin


def test_the_thrust_is_flat_up_to_its_corner(table):
    """Thrust follows from the two rates, since a glide has none: (climb + descent) x mass."""
    states = grid_states([table.usual_mach], [320], [-20, 0, 10, 20], [table.masses_kg[9]])
    values = look_up(table, states)
    per_newton = vertical_rate_m_s(states, np.ones(4))
    thrust_n = (values.climb_rate_m_s + values.descent_rate_m_s) / per_newton
    assert thrust_n[:3] == pytest.approx(thrust_n[1], rel=1e-3)
    assert 0.88 < thrust_n[3] / thrust_n[1] < 0.92


def test_opening_a_type_imports_no_model():
    code = (
        "import sys; from fms_opt.aircraft.sources import open_aircraft; open_aircraft('A313');"
        "assert not {'pycontrails', 'pyBADA', 'pandas'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True, cwd=DATA_FOLDER.parents[2])


def test_coverage_and_origin(table):
    assert table.machs[0] <= 0.70
    assert table.machs[-1] >= table.usual_mach + 0.03 - 1e-9
    assert table.flight_levels[0] == 200
    assert table.flight_levels[-1] >= 370
    assert "Poll-Schumann" in table.origin
    assert "Apache-2.0" in table.origin
    assert (DATA_FOLDER / f"{table.name}.fmsac").stat().st_size < 320_000
    typical = grid_states([table.usual_mach], [330], [0], [table.typical_mass_kg])
    assert allowed_mass_kg(table, typical) > table.typical_mass_kg


def test_flows_are_ordered_and_rise_with_mass_and_mach(table):
    inside = table.masses_kg <= table.max_mass_kg[..., None]
    assert (table.descent_fuel_kg_s < table.cruise_fuel_kg_s)[inside].all()
    assert (table.cruise_fuel_kg_s < table.climb_fuel_kg_s)[inside].all()
    assert table.climb_rate_m_s[inside].min() >= 299.9 * FT_MIN
    assert (np.diff(table.cruise_fuel_kg_s, axis=3) > 0)[inside[..., 1:]].all()
    assert (np.diff(table.climb_rate_m_s, axis=3) < 0)[inside[..., 1:]].all()
    # Drag rise: past the usual Mach, each mile costs more.
    fast = table.machs >= table.usual_mach
    per_mile = table.cruise_fuel_kg_s[fast] / table.machs[fast, None, None, None]
    assert (np.diff(per_mile, axis=0) > 0)[inside[fast][1:]].all()


@pytest.mark.parametrize("levels_crossed", [1, 2])
def test_a_climb_and_an_idle_descent_never_beat_level_flight(table, levels_crossed):
    assert sawtooth_gain_percent(table, levels_crossed) < 0


def test_a_sawtooth_that_pays_is_noticed():
    table = open_aircraft("A313")
    free_glide = dataclasses.replace(table, descent_fuel_kg_s=table.descent_fuel_kg_s / 100)
    assert sawtooth_gain_percent(free_glide) > 3


@pytest.mark.parametrize(("level", "deviation_k"), [(250, 0), (300, 20), (330, -25), (390, 15)])
def test_the_vertical_rate_conserves_energy(level, deviation_k):
    """The thrust's work equals the gain in height and speed, found by finite differences."""
    from fms_opt import atmosphere

    ends = grid_states([0.8], [level - 0.01, level + 0.01], [deviation_k], [1e5])
    state = States(*(values.mean(keepdims=True) for values in ends))
    thinning = -np.diff(np.log(atmosphere.isa_pressure_pa(ends.flight_level)))
    gain_j = 1e5 * (287.05287 * state.temperature_k * thinning + np.diff(ends.airspeed_m_s**2) / 2)
    duration_s = 0.6096 / vertical_rate_m_s(state, np.array([2e4]))
    assert 2e4 * state.airspeed_m_s * duration_s == pytest.approx(gain_j, rel=1e-6)


def test_the_papers_aircraft():
    table = open_aircraft("A313")
    assert (table.typical_mass_kg, table.usual_mach) == (125_000, 0.80)
    assert table.fuel_kg_per_j * 100_000 * 9.80665 * 304.8 == pytest.approx(22, abs=1)
    states = grid_states([0.8], [360], [-20, 0, 10, 12], [125_000])
    assert (allowed_mass_kg(table, states) > 125_000).all()
    # Past VMO.
    assert allowed_mass_kg(table, grid_states([0.84], [200], [0], [0])) == 0


def test_cruise_fuel_agrees_with_a_pycontrails_flight(table):
    pycontrails = pytest.importorskip("pycontrails")
    from pycontrails.models.ps_model import PSFlight

    model = PSFlight()
    samples = sample_envelope(table, 8)
    steps = np.arange(5)
    for state in zip(*samples, strict=True):
        held = States(*(np.full(steps.size, value) for value in state))
        flight = pycontrails.Flight(
            {"true_airspeed": held.airspeed_m_s, "air_temperature": held.temperature_k},
            longitude=0.1 * steps,
            latitude=0.0 * steps,
            altitude_ft=100 * held.flight_level,
            time=np.datetime64("2022-03-19") + steps * np.timedelta64(60, "s"),
            aircraft_type=table.name,
            takeoff_mass=state[3],
            flight_id="level",
        )
        flown = model.eval(flight)
        ours = look_up(table, held._replace(mass_kg=flown["aircraft_mass"])).cruise_fuel_kg_s
        assert ours[:-1] == pytest.approx(flown["fuel_flow"][:-1], rel=1e-3)


def test_the_file_is_what_the_model_gives_today(table):
    pytest.importorskip("pycontrails")
    from fms_opt.aircraft.models.poll_schumann import PollSchumann

    model = PollSchumann(table.name)
    errors = interpolation_errors(table, model)
    stated = [figures("validation.md", f"`{error.quantity}`") for error in errors]
    for error, ((mean,), (worst,)) in zip(errors, stated, strict=True):
        assert error.mean_percent <= mean
        assert error.max_percent <= worst
    fresh = tabulate(model)
    for field in QUANTITIES:
        values = getattr(fresh, field)
        assert np.abs(getattr(table, field) - values).max() < 5e-5 * np.median(np.abs(values))
        low = getattr(fresh.at_airspeed, field)
        assert np.abs(getattr(table.at_airspeed, field) - low).max() < 5e-5 * np.median(np.abs(low))
    assert np.abs(table.max_mass_kg - fresh.max_mass_kg).max() < 2
