import csv
import io

import pytest

from tests.writers.readers import written
from tests.writers.routes import made_up


def test_the_log_gives_each_leg_in_a_pilots_units(tmp_path):
    route = made_up([(0, 0), (0, 1), (-1, 1)], [350, 350, 370])
    east, south, level_off, last = csv.DictReader(
        io.StringIO(written(route, "csv", tmp_path).decode())
    )
    assert float(east["leg_nm"]) == pytest.approx(111_319.49 / 1852, abs=0.005)
    assert (east["true_track_deg"], south["true_track_deg"]) == ("90.0", "180.0")
    assert {row["ground_speed_kt"] for row in (east, south, level_off)} == {"480"}
    # 10 m/s toward the east, at 220 K.
    assert (east["wind_from_deg"], east["wind_kt"], east["temperature_c"]) == ("270", "19", "-53.1")
    assert [row["step_to_level"] for row in (east, south, level_off, last)] == ["", "370", "", ""]
    assert (south["leg_nm"], level_off["flight_level"], last["leg_nm"]) == ("12.00", "370", "")
    assert (level_off["time"], level_off["fuel_burned_kg"]) == ("2000-01-01T00:09:01Z", "576.9")
