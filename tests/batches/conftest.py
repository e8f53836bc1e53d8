import pytest

import fms_opt
from tests.batches.running import QUICK, write_flights


@pytest.fixture(scope="session")
def schedule(tmp_path_factory):
    """A file of flights, and the results of an undisturbed run."""
    folder = tmp_path_factory.mktemp("schedule")
    flights = write_flights(folder / "flights.csv", 30)
    assert fms_opt.batch(flights, folder / "results.csv", jobs=2, **QUICK).planned == 30
    return flights, (folder / "results.csv").read_bytes()
