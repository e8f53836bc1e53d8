"""KML: FlightAware's gx:Track, and Flightradar24's placemark for each point."""

import itertools
import re
from xml.etree.ElementTree import Element

from fms_opt.errors import InputError
from fms_opt.tracks import values
from fms_opt.tracks.points import Fix, Points, TrackOptions, check_count, make_points


def read_kml(root: Element, source: str, options: TrackOptions) -> Points:
    """The tags of `root` are in lower case, without namespaces."""
    tracks = [_track(track, source, options) for track in root.iter("track")]
    _check_one_at_a_time(tracks, source)
    fixes = list(itertools.chain.from_iterable(tracks)) or [
        _fix(when, place, source, options)
        for mark in root.iter("placemark")
        if (when := mark.findtext("timestamp/when"))
        and (place := mark.findtext("point/coordinates"))
    ]
    if not fixes:
        raise InputError(
            f"{source}: has no points with times; a line alone is not a track. "
            "Export the flight's track log."
        )
    return make_points(fixes, "m", "KML", source, options)


def _track(track: Element, source: str, options: TrackOptions) -> list[Fix]:
    whens, places = track.findall("when"), track.findall("coord")
    check_count(len(places), source)
    if len(whens) != len(places):
        raise InputError(
            f"{source}: a track has {len(whens):,} times for {len(places):,} positions. "
            "Export it again."
        )
    return [
        _fix(when.text, place.text or "", source, options)
        for when, place in zip(whens, places, strict=True)
    ]


def _fix(when: str | None, place: str, source: str, options: TrackOptions) -> Fix:
    parts = place.split()
    if len(parts) != 3 or any("," in (part[0], part[-1]) for part in parts):
        parts = re.findall(r"[^,\s]+", place)
    if len(parts) not in (0, 2, 3):
        raise InputError(
            f"{source}: {place.strip()!r:.60} is not a longitude, latitude and altitude. "
            "Correct it, with points as decimal marks."
        )
    lon, lat, altitude = (values.number(part, source) for part in [*parts, "", "", ""][:3])
    return values.moment(when, source, options), lat, lon, altitude


def _check_one_at_a_time(tracks: list[list[Fix]], source: str) -> None:
    times_s = ([fix[0] for fix in track if fix[0] is not None] for track in tracks)
    spans = sorted((min(times), max(times)) for times in times_s if times)
    if any(later[0] < earlier[1] for earlier, later in itertools.pairwise(spans)):
        raise InputError(f"{source}: holds tracks that overlap in time. Keep one flight.")
