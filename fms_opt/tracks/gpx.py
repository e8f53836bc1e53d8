"""GPX tracks, as Little Navmap and GPS loggers save them."""

from dataclasses import replace
from itertools import count, pairwise, repeat
from xml.etree.ElementTree import Element

from fms_opt.errors import InputError
from fms_opt.tracks import fields
from fms_opt.tracks.cleaning import is_jump
from fms_opt.tracks.points import Points, TrackOptions, join_tracks, make_points


def read_gpx(root: Element, source: str, options: TrackOptions) -> Points:
    """Read the points of a GPX tree whose tags are in lower case, without namespaces."""
    marks = list(root.iter("trkpt"))
    times, heights = (list(map(Element.findtext, marks, repeat(tag))) for tag in ("time", "ele"))
    lats, lons = (_attribute(marks, name) for name in ("lat", "lon"))
    read = fields.points([times, lats, lons, heights], source, options)
    row_of = dict(zip(marks, count()))
    tracks = [read[list(map(row_of.__getitem__, trk.iter("trkpt")))] for trk in root.iter("trk")]
    rows = join_tracks(tracks, source)
    # A simulator's trail starts a new segment where the aircraft is moved to another airport.
    segments = filter(None, (segment.findall("trkpt") for segment in root.iter("trkseg")))
    seams = (read[[row_of[a[-1]], row_of[b[0]]]] for a, b in pairwise(segments))
    starts_s = tuple(float(seam[1, 0]) for seam in seams if is_jump(seam))
    if not len(rows):
        held = "only a route or waypoints" if root.find(".//*[@lat]") is not None else "no points"
        raise InputError(f"{source}: this GPX holds {held}, and no track. Export the flown trail.")
    points = make_points(rows, "m", "GPX", source, options)
    return replace(points, flight_starts_s=starts_s).with_notice(
        "GPX elevations are taken as pressure altitudes. True heights give false levels."
    )


def _attribute(marks: list[Element], name: str) -> list[str | None]:
    values: list[str | None] = list(map(Element.get, marks, repeat(name)))
    if None in values:  # It may be in capitals.
        return [{key.lower(): value for key, value in mark.items()}.get(name) for mark in marks]
    return values
