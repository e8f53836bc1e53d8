"""The traces of readsb, which ADS-B Exchange and others publish: one aircraft, for up to a day.

The layout is that of "trace jsons" in readsb's README-json.md.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from fms_opt.errors import InputError
from fms_opt.tracks import fields
from fms_opt.tracks.points import Points, TrackOptions, make_points

_NEW_FLIGHT, _GEOMETRIC = 2, 8  # Among a point's flags.


def read_trace(trace: Mapping[str, Any], source: str, options: TrackOptions) -> Points:
    start_s = fields.moment(trace.get("timestamp"), source, options)
    if start_s is None:
        raise InputError(f"{source}: the trace has no timestamp to count from. Download it again.")
    points = trace["trace"]
    after_s, lats, lons = (fields.numbers([p[i] for p in points], source) for i in range(3))
    altitudes_ft = fields.numbers([point[3] for point in points], source, fields.altitude)
    rows = np.column_stack([start_s + after_s, lats, lons, altitudes_ft])
    flags = np.array([p[6] & 0xFF if len(p) > 6 and type(p[6]) is int else 0 for p in points], int)
    flying = np.isfinite(altitudes_ft)
    geometric = flying & (flags & _GEOMETRIC > 0)
    flight_starts_s = rows[(flags & _NEW_FLIGHT > 0) & ~np.isnan(after_s), 0].tolist()
    notices = []
    if 2 * geometric.sum() > flying.sum():
        notices.append("The trace's altitudes are GPS heights, which give false levels.")
    elif geometric.any():
        rows = rows[~geometric]
        notices.append(f"Left out: {geometric.sum():,} points with a GPS height for an altitude.")
    return replace(
        make_points(rows, "ft", "readsb trace", source, options).with_notice(*notices),
        flight_starts_s=tuple(flight_starts_s),
        aircraft_type=str(trace.get("t") or ""),
    )
