"""BADA tables against pyBADA. Every aircraft here is one of pyBADA's dummies."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from fms_opt import aircraft
from fms_opt.aircraft.accuracy import sample_envelope
from fms_opt.aircraft.lookup import allowed_mass_kg, look_up
from fms_opt.aircraft.models.bada import open_bada
from fms_opt.aircraft.models.base import States
from fms_opt.aircraft.sources import open_aircraft
from fms_opt.aircraft.tabulate import grid_states
from fms_opt.aircraft.whole_flight import down_to_runway
from fms_opt.errors import InputError

bada3 = pytest.importorskip("pyBADA.bada3")
bada4 = pytest.importorskip("pyBADA.bada4")
atmosphere = pytest.importorskip("pyBADA.atmosphere")

pytestmark = pytest.mark.xdist_group("bada")  # So that each table is built once.
BADA3 = Path(bada3.__file__).parent / "aircraft/BADA3/DUMMY"
BADA4 = Path(bada4.__file__).parent / "aircraft/BADA4/DUMMY"
TWIN_XML = (BADA4 / "Dummy-TWIN/Dummy-TWIN.xml").read_text("utf-8")
FT_MIN = 0.3048 / 60


@pytest.fixture(scope="module")
def twin(tmp_path_factory):
    path = tmp_path_factory.mktemp("bada") / "twin.fmsac"
    return open_aircraft(aircraft.build(BADA4, path, type="dummy-twin").path)


@pytest.fixture(scope="module")
def j2m(tmp_path_factory):
    path = tmp_path_factory.mktemp("bada") / "j2m.fmsac"
    return open_aircraft(aircraft.build(BADA3 / "J2M___.OPF", path).path)


def pybada4(model, mach, level, deviation_k, mass_kg):
    h = level * 30.48
    theta, delta, _ = atmosphere.atmosphereProperties(h, deviation_k)
    air = {"delta": delta, "theta": theta, "deltaTemp": deviation_k, "M": mach}
    drag = model.D(delta, mach, model.CD(0, "LGUP", model.CL(delta, mass_kg, mach), mach))
    share = model.esf(h=h, flightEvolution="constM", M=mach, deltaTemp=deviation_k)
    speed = atmosphere.mach2Tas(mach, theta)
    up, down = (
        model.ROCD(model.Thrust(rating=rating, **air), drag, speed, mass_kg, share, h, deviation_k)
        for rating in ("MCMB", "LIDL")
    )
    cruise = model.ff(CT=model.CT(delta, Thrust=drag), **air)
    return cruise, up, model.ff(rating="MCMB", **air), -down, model.ff(rating="LIDL", **air)


def pybada3(model, mach, level, deviation_k, mass_kg):
    h = level * 30.48
    theta, _, sigma = atmosphere.atmosphereProperties(h, deviation_k)
    speed = atmosphere.mach2Tas(mach, theta)
    drag = model.D(sigma, speed, model.CD(model.CL(sigma, mass_kg, speed), "CR"))
    share = model.esf(h=h, flightEvolution="constM", M=mach, deltaTemp=deviation_k)
    full, idle = (model.Thrust(h, deviation_k, rating, speed, "CR") for rating in ("MCMB", "LIDL"))
    return (
        model.ff(h, speed, drag, flightPhase="Cruise"),
        model.ROCD(full, drag, speed, mass_kg, share, h, deviation_k),
        model.ff(h, speed, full, flightPhase="Climb"),
        -model.ROCD(idle, drag, speed, mass_kg, share, h, deviation_k),
        model.ff(h, speed, idle, "CR", "Descent"),
    )


def errors_off_the_grid(table, reference, model, all_axes):
    """Percent, by quantity, between masses and temperatures, or between the points of all axes."""
    states = sample_envelope(table, 1000)
    if all_axes:
        shares = np.random.default_rng(1).random((2, 1000))
        states = states._replace(
            mach=np.maximum(states.mach - 0.01 * shares[0], table.machs[0]),
            flight_level=np.maximum(states.flight_level - 10 * shares[1], 200),
        )
    exact = np.array([reference(model, *state) for state in np.transpose(states).tolist()]).T
    return states, 100 * np.abs(np.array(look_up(table, states)) / exact - 1)


def between(values, low, high):
    return (values > low) & (values < high)


def check_errors(errors, smooth, stated_percent):
    assert smooth.sum() > 800
    worst = errors[:, smooth].max(axis=1).round(2)
    print(f"\nworst % {worst}; across jumps {errors.max(axis=1).round(2)}")
    assert (worst <= stated_percent).all()
    assert errors[0].max().round(2) <= 0.17
    assert errors[[1, 3]].max() <= 9.3
    assert errors[2].max() <= 2.6


@pytest.mark.parametrize("all_axes", [False, True])
def test_bada4_matches_pybada_off_the_grid(twin, all_axes):
    model = bada4.Bada4Aircraft("DUMMY", "Dummy-TWIN")
    states, errors = errors_off_the_grid(twin, pybada4, model, all_axes)
    # BADA itself jumps here, and no linear table follows a jump: the thrust at its flat rating of
    # ISA+10, and the energy share factor at the tropopause.
    smooth = ~between(states.isa_deviation_k, 10, 15) & ~between(states.flight_level, 360, 370)
    stated = [0.17, 0.85, 0.03, 0.21, 0.01] if all_axes else [0.01, 0.20, 0.03, 0.02, 0]
    check_errors(errors, smooth, stated)


@pytest.mark.parametrize("all_axes", [False, True])
def test_bada3_matches_pybada_off_the_grid(j2m, all_axes):
    model = bada3.Bada3Aircraft("DUMMY", "J2M")
    states, errors = errors_off_the_grid(j2m, pybada3, model, all_axes)
    # Its idle thrust jumps at 31,470 ft, and the energy share factor at the tropopause.
    smooth = ~between(states.flight_level, 310, 320) & ~between(states.flight_level, 360, 370)
    stated = [0.04, 0.11, 0.01, 0.06, 0] if all_axes else [0.01, 0.14, 0.01, 0.02, 0]
    check_errors(errors, smooth, stated)


def ptf_rows(path, levels=range(310, 999)):
    """Level, then the cruise, climb and descent figures, by default at constant Mach."""
    for line in path.read_text().splitlines():
        level, *phases = line.split("|")
        if level.strip().isdigit() and int(level) in levels:
            yield int(level), *([float(word) for word in phase.split()[1:]] for phase in phases)


@pytest.mark.parametrize(("suffix", "deviation_k"), [("ISA", 0), ("ISA+20", 20)])
def test_bada4_matches_the_performance_table_file(twin, suffix, deviation_k):
    rows = list(ptf_rows(BADA4 / f"Dummy-TWIN/Dummy-TWIN_{suffix}.PTF"))
    assert len(rows) == 4
    for level, cruise, climb, descent in rows:
        at_078, at_079 = (
            look_up(twin, grid_states([mach], [level], [deviation_k], [48_000, 57_500, 65_000]))
            for mach in (0.78, 0.79)
        )
        assert 60 * at_078.cruise_fuel_kg_s == pytest.approx(cruise, rel=0.005)
        assert at_078.climb_rate_m_s / FT_MIN == pytest.approx(climb[:3], rel=0.005)
        assert 60 * at_078.climb_fuel_kg_s[1] == pytest.approx(climb[3], rel=0.005)
        assert at_079.descent_rate_m_s / FT_MIN == pytest.approx(descent[:3], rel=0.005)
        # The file has one decimal: 1 % of this flow.
        assert 60 * at_079.descent_fuel_kg_s[1] == pytest.approx(descent[3], abs=0.051)


def test_bada3_matches_the_performance_table_file(j2m):
    rows = list(ptf_rows(BADA3 / "J2M___.PTF"))
    assert len(rows) == 4
    for level, cruise, climb, descent in rows:
        ours = look_up(j2m, grid_states([0.74], [level], [0], [41_784, 58_000, 68_000]))
        assert 60 * ours.cruise_fuel_kg_s == pytest.approx(cruise, rel=0.005)
        # The file climbs at reduced power below 80 % of the ceiling; these levels are above it.
        assert ours.climb_rate_m_s[1] / FT_MIN == pytest.approx(climb[1], rel=0.005)
        assert ours.descent_rate_m_s[1] / FT_MIN == pytest.approx(descent[0], rel=0.005)


def test_the_climb_from_the_runway_matches_the_performance_table_files(twin, j2m):
    assert (twin.at_airspeed.airspeed_kt, j2m.at_airspeed.airspeed_kt) == (310, 290)
    assert (twin.max_landing_mass_kg, twin.max_fuel_kg, j2m.max_fuel_kg) == (57_000, 15_000, None)

    def rows(table, path, mass_kg):
        for level, *figures in ptf_rows(path, range(60, 270)):
            states = grid_states([table.usual_mach], [level], [0], [mass_kg])
            yield level, np.ravel(look_up(down_to_runway(table), states)), *figures

    for level, ours, cruise, climb, descent in rows(
        twin, BADA4 / "Dummy-TWIN/Dummy-TWIN_ISA.PTF", 57_500
    ):
        assert (ours[1] / FT_MIN, 60 * ours[2]) == pytest.approx(climb[1::2], rel=0.005)
        if level >= 140:  # Lower down the file cruises at another speed, and higher up descends.
            assert 60 * ours[0] == pytest.approx(cruise[1], rel=0.005)
        if level < 100:
            assert ours[3] / FT_MIN == pytest.approx(descent[1], rel=0.005)
    # Only at its maximum mass does this file climb at full power.
    for _, ours, _, climb, _ in rows(j2m, BADA3 / "J2M___.PTF", 68_000):
        assert ours[1] / FT_MIN == pytest.approx(climb[2], rel=0.005)
    for _, ours, _, _, descent in rows(j2m, BADA3 / "J2M___.PTF", 58_000):
        assert ours[3] / FT_MIN == pytest.approx(descent[0], rel=0.005)


def limit_states(table):
    states = grid_states(table.machs[::2], table.flight_levels[1::2], [0], [0])
    return zip(*states[:2], allowed_mass_kg(table, states), strict=True)


def test_bada4_limits_keep_to_pybadas_envelope(twin):
    model = bada4.Bada4Aircraft("DUMMY", "Dummy-TWIN")
    for mach, level, limit_kg in limit_states(twin):
        theta, delta, sigma = atmosphere.atmosphereProperties(level * 30.48, 0)
        too_fast = atmosphere.mach2Cas(mach, theta, delta, sigma) > model.VMO * 1852 / 3600
        assert (limit_kg == 0) == too_fast
        if limit_kg:
            margins = (
                limit_kg / model.MTOW,
                model.CL(delta, limit_kg, mach, 1.2) / model.CLmax(mach, 0, "LGUP"),
                300 * FT_MIN / pybada4(model, mach, level, 0, limit_kg)[1],
            )
            assert max(margins) == pytest.approx(1, abs=1e-3)


def test_bada3_limits_keep_to_pybadas_envelope(j2m):
    model = bada3.Bada3Aircraft("DUMMY", "J2M")
    envelope = model.flightEnvelope
    for mach, level, limit_kg in limit_states(j2m):
        h = level * 30.48
        cas = atmosphere.mach2Cas(mach, *atmosphere.atmosphereProperties(h, 0))
        assert (limit_kg == 0) == (cas > envelope.VMax(h, 0) + 1e-6)
        if limit_kg:
            margins = (
                limit_kg / model.MTOW,
                envelope.VMin(h, limit_kg, "CR", 0) / cas,
                h / envelope.maxAltitude(limit_kg, 0),
                300 * FT_MIN / pybada3(model, mach, level, 0, limit_kg)[1],
            )
            assert max(margins) == pytest.approx(1, abs=5e-3)


def bada4_copy(folder, xml):
    shutil.copy(BADA4 / "GPF.xml", folder / "gpf.XML")
    (folder / "A320-232.xml").write_text(xml, "utf-8")
    return folder / "A320-232.xml"


def bada3_copy(folder, change=lambda text: text):
    shutil.copy(BADA3 / "BADA.GPF", folder)
    for suffix in (".OPF", ".APF"):
        text = change((BADA3 / f"J2M___{suffix}").read_text("latin-1").replace("J2M_", "A320"))
        (folder / f"a320__{suffix.lower()}").write_text(text, "utf-8-sig", newline="\r\n")
    return folder / "a320__.opf"


def test_dummies_are_labelled_under_any_name(twin, j2m, tmp_path):
    renamed = TWIN_XML.replace("Dummy-TWIN", "A320-232").replace("118.2", "122.6")
    models = (
        open_bada(bada4_copy(tmp_path, renamed), None),
        open_bada(bada3_copy(tmp_path), None),
        open_bada(BADA3, "a320"),  # By its synonym file.
    )
    for labelled in (twin, j2m, *(model.airframe for model in models)):
        assert labelled.origin.startswith("DUMMY aircraft, not a real type")


def test_other_coefficients_are_not_called_a_dummy(tmp_path):
    xml = re.sub(r">(-?\d+\.\d{6})\d+<", r">\1<", TWIN_XML.replace("Dummy-TWIN", "A320-232"))
    origin = open_bada(bada4_copy(tmp_path, xml), None).airframe.origin
    assert origin.startswith("BADA 4 model A320-232")


def test_a_file_without_the_exponents_of_43_takes_the_formula_of_42(tmp_path):
    path = bada4_copy(tmp_path, re.sub(r"<p_(delta|theta)>.*", "", TWIN_XML))
    state = (0.78, 350, 5, 60_000)
    ours = open_bada(path, None).performance(States(*np.array(state)[:, None]))
    expected = pybada4(bada4.Bada4Aircraft("4.2", "Dummy-TWIN", str(BADA4)), *state)
    assert np.ravel(ours) == pytest.approx(expected, rel=1e-4)


LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))


@pytest.mark.parametrize(
    ("xml", "cause"),
    [
        (f'<!DOCTYPE a [<!ENTITY e0 "ha">{LAUGHS}]><a>&e9;</a>', "entities"),
        ("<a>" * 100, "deeper than the limit"),
        (TWIN_XML + " " * (2 << 20), "limit of 2,097,152 bytes"),
        (TWIN_XML[:9000], "not well-formed"),
        ("<kml/>", "not a BADA 4 aircraft"),
        (TWIN_XML.replace("118.2", "x"), "pyBADA cannot read"),
        (re.sub("<mmo>[^<]*</mmo>", "", TWIN_XML), "cannot be computed"),
        (TWIN_XML.replace("<hmo>37000", "<hmo>1e12"), "ceiling"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_xml_is_refused(tmp_path, xml, cause):
    with pytest.raises(InputError, match=f"A320-232.xml.*{cause}"):
        aircraft.build(bada4_copy(tmp_path, xml), tmp_path / "out")


def test_the_files_beside_the_model_are_checked_too(tmp_path):
    path = bada4_copy(tmp_path, TWIN_XML)
    (tmp_path / "gpf.XML").write_text('<!DOCTYPE a [<!ENTITY e "ha">]><a>&e;</a>')
    with pytest.raises(InputError, match=r"gpf\.XML.*entities"):
        open_bada(path, None)
    (tmp_path / "gpf.XML").unlink()
    with pytest.raises(InputError, match=r"GPF\.xml is neither"):
        open_bada(path, None)


@pytest.mark.parametrize("lines", [0, 13, 18, 26, 44, 57])
def test_an_opf_cut_short_is_refused(tmp_path, lines):
    path = bada3_copy(tmp_path, lambda text: "".join(text.splitlines(keepends=True)[:lines]))
    with pytest.raises(InputError, match="pyBADA cannot read"):
        open_bada(path, None)


@pytest.mark.parametrize(
    ("source", "code", "cause"),
    [
        (BADA4, None, "several aircraft.*Dummy-TWIN"),
        (BADA3, "X999", "no aircraft 'X999'.*J2M"),
        (BADA4 / "Dummy-TBP", None, "turboprop"),
        (BADA4.parents[1], None, "no BADA aircraft"),
    ],
)
def test_the_wrong_aircraft_is_refused(source, code, cause):
    with pytest.raises(InputError, match=cause):
        open_bada(source, code)
