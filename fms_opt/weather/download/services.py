"""Knows where GDPS and GFS publish each field.

GDPS: ECCC's page "GDPS on MSC Datamart". GFS: NCEP's product inventory, and the Climate
Prediction Center's "Fast Downloading of GRIB Files" for the .idx files. Herbie, Open-Meteo and
dynamical.org's programs show file names, folders, status codes, which hours have pressure levels
and where old runs lie. Only Open-Meteo shows GDPS's six-hour steps.
"""

import bisect
import functools
import re
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar, NamedTuple

from fms_opt.errors import InputError
from fms_opt.parse.times import to_datetime
from fms_opt.weather.download import transfer
from fms_opt.weather.download.transfer import NotPublishedError
from fms_opt.weather.fields import Quantity


class RunField(NamedTuple):
    """This names one field of a model run, as a service publishes it."""

    run_s: int
    hour: int
    quantity: Quantity
    pressure_hpa: int

    @property
    def time_s(self) -> int:
        return self.run_s + 3600 * self.hour


class Service(ABC):
    name: ClassVar[str]
    default_url: ClassVar[str]
    hours_between_runs: ClassVar[int]
    hours: ClassVar[tuple[int, ...]]  # The lead times that have the cruise's pressure levels.
    mirror_requests_per_minute: ClassVar[int | None] = None
    pressures_hpa: ClassVar[tuple[int, ...]]

    def __init__(self, base_url: str | None) -> None:
        self.base_url = (self.default_url if base_url is None else base_url).rstrip("/")
        address = r"https?://([a-z0-9-]{1,63}(\.[a-z0-9-]{1,63})*|\[[0-9a-f:]+\])(:\d{1,5})?"
        if not re.fullmatch(address + r"(/[!-~]*)?", self.base_url, re.IGNORECASE):
            raise InputError(
                f"--base-url: {base_url!r} is not an http or https address. "
                f"Write it like {self.default_url}."
            )
        is_mirror = self.base_url != self.default_url
        self.client = transfer.Client(self.mirror_requests_per_minute if is_mirror else None)

    @property
    def last_hour(self) -> int:
        return self.hours[-1]

    @abstractmethod
    def get(self, field: RunField, accept: Callable[[bytes], None]) -> None:
        """Download the field's GRIB message and hand it to `accept`."""


class Gdps(Service):
    name = "gdps"
    default_url = "https://dd.weather.gc.ca"
    hours_between_runs = 12
    hours = (*range(0, 168, 3), *range(168, 241, 6))
    pressures_hpa = (50, 100, *range(150, 300, 25), *range(300, 1001, 50))
    _NAMES: ClassVar = {Quantity.U: "WindU", Quantity.V: "WindV", Quantity.TEMPERATURE: "AirTemp"}

    def get(self, field: RunField, accept: Callable[[bytes], None]) -> None:
        run = to_datetime(field.run_s)
        path = (
            f"model_gdps/15km/{run:%H}/{field.hour:03}/{run:%Y%m%dT%H}Z_MSC_GDPS_"
            f"{self._NAMES[field.quantity]}_IsbL-{field.pressure_hpa:04}_LatLon0.15_"
            f"PT{field.hour:03}H.grib2"
        )
        try:
            self.client.get(f"{self.base_url}/today/{path}", accept)
        except NotPublishedError:  # After midnight UTC a run is only in its day's tree.
            self.client.get(f"{self.base_url}/{run:%Y%m%d}/WXO-DD/{path}", accept)


class Gfs(Service):
    name = "gfs"
    default_url = "https://noaa-gfs-bdp-pds.s3.amazonaws.com"
    hours_between_runs = 6
    hours = (*range(120), *range(120, 385, 3))
    # NOMADS allows 120 (NWS service change notice 21-32), and any mirror may stand in front of it.
    mirror_requests_per_minute = 100
    pressures_hpa = (50, 70, *range(100, 1001, 50))
    _NAMES: ClassVar = {Quantity.U: "UGRD", Quantity.V: "VGRD", Quantity.TEMPERATURE: "TMP"}
    # Where a run's folder holds a lead time: since version 16, before it, and in version 17.
    _PATHS = (
        "atmos/gfs.t{run:%H}z.pgrb2.0p25.f{hour:03}",
        "gfs.t{run:%H}z.pgrb2.0p25.f{hour:03}",
        "products/atmos/grib2/0p25/gfs.t{run:%H}z.pres_a.0p25.f{hour:03}.grib2",
    )

    def __init__(self, base_url: str | None) -> None:
        super().__init__(base_url)
        self._inventories: dict[str, dict[tuple[str, str], transfer.ByteRange]] = {}
        self._paths: dict[int, tuple[str, ...]] = {}  # The one that has served each run.
        self._lock = threading.Lock()

    def get(self, field: RunField, accept: Callable[[bytes], None]) -> None:
        with self._lock:
            url = self._find(field)
        key = (self._NAMES[field.quantity], f"{field.pressure_hpa} mb")
        if key not in self._inventories[url]:
            raise NotPublishedError(
                f"{url}.idx: it lists no {key[0]} at {key[1]}. "
                "The run may be unfinished: choose another with --run.",
                "an index that lacks fields",
            )
        self.client.get(url, accept, self._inventories[url][key])

    def _find(self, field: RunField) -> str:
        """Give the address of the file that holds a field, once its inventory is known."""
        run, errors = to_datetime(field.run_s), []
        for path in self._paths.get(field.run_s, self._PATHS):
            url = f"{self.base_url}/gfs.{run:%Y%m%d/%H}/{path.format(run=run, hour=field.hour)}"
            try:
                if url not in self._inventories:
                    self.client.get(f"{url}.idx", functools.partial(self._keep_inventory, url))
            except NotPublishedError as error:
                errors.append(error)
            else:
                self._paths[field.run_s] = (path,)
                return url
        raise errors[0]

    def _keep_inventory(self, url: str, content: bytes) -> None:
        """Note each message's bytes from the lines `number:offset:d=run:name:level:...`."""
        pattern = r"^[\d.]+:(\d{1,15}):d=\d+:([^:\n]*):([^:\n]*):([^:\n]*)"
        lines = re.findall(pattern, content.decode("ascii", "replace"), re.MULTILINE)
        if not lines:
            raise transfer.GarbledError("it is not a GRIB inventory")
        starts = sorted({int(offset) for offset, *_ in lines})
        ranges = {}
        for offset, name, level, time in lines:
            if re.search(r"\d-\d", time):  # A statistic over time, as in "0-3 hour ave fcst".
                continue
            following = bisect.bisect_right(starts, int(offset))
            last = starts[following] - 1 if following < len(starts) else None
            ranges[name, level] = (int(offset), last)
        self._inventories[url] = ranges


SERVICES: dict[str, type[Service]] = {"gfs": Gfs, "gdps": Gdps}
