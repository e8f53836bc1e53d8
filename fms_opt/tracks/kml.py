"""KML: FlightAware's gx:Track, and Flightradar24's placemark for each point."""

import re
from collections.abc import Sequence
from xml.etree.ElementTree import Element

from fms_opt.errors import InputError
from fms_opt.parse.columns import Floats
from fms_opt.tracks import fields
from fms_opt.tracks.points import Points, TrackOptions, join_tracks, make_points

_NOT_PLAIN = re.compile(r"\|(?![-.0-9]++ [-.0-9]++ [-.0-9]++\||\Z)")  # Among places, between bars.


def read_kml(root: Element, source: str, options: TrackOptions) -> Points:
    """Read the points of a KML tree whose tags are in lower case, without namespaces."""
    rows = join_tracks([_track(track, source, options) for track in root.iter("track")], source)
    marks = [
        (mark.findtext("timestamp/when") or mark.findtext("timespan/begin"), place)
        for mark in root.iter("placemark")
        if (place := mark.findtext("point/coordinates"))
    ]
    timed, notices = sum(bool(when) for when, _ in marks), []
    if len(rows) and timed:
        notices.append(f"Left out: {timed:,} placemarks with times, beside the KML's track.")
    elif timed:
        rows = _points([when for when, _ in marks], [place for _, place in marks], source, options)
    if not len(rows):
        raise InputError(
            f"{source}: has no points with times; a line alone is not a track. "
            "Export the flight's track log."
        )
    if any((mode.text or "").strip() == "relativeToGround" for mode in root.iter("altitudemode")):
        notices.append("The KML has heights above the ground, taken here as pressure altitudes.")
    return make_points(rows, "m", "KML", source, options).with_notice(*notices)


def _track(track: Element, source: str, options: TrackOptions) -> Floats:
    whens, places = track.findall("when"), track.findall("coord")
    if len(whens) != len(places):
        raise InputError(
            f"{source}: a track has {len(whens):,} times for {len(places):,} positions. "
            "Export it again."
        )
    return _points([when.text for when in whens], [p.text or "" for p in places], source, options)


def _points(
    whens: Sequence[str | None], places: Sequence[str], source: str, options: TrackOptions
) -> Floats:
    text = "|".join(["", *places, ""])
    if text.count("|") == len(places) + 1 and not _NOT_PLAIN.search(text):
        parts = text.replace("|", " ").split()
    else:
        parts = [part for place in places for part in _coordinates(place, source)]
    return fields.points([whens, parts[1::3], parts[::3], parts[2::3]], source, options)


def _coordinates(place: str, source: str) -> list[str]:
    parts = place.split()
    if len(parts) != 3 or ("," in place and any("," in (part[0], part[-1]) for part in parts)):
        parts = place.replace(",", " ").split()
    if len(parts) not in (0, 2, 3):
        raise InputError(
            f"{source}: {place.strip()!r:.60} is not a longitude, latitude and altitude. "
            "Correct it, with points as decimal marks."
        )
    return parts + [""] * (3 - len(parts))
