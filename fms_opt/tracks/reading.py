"""Opening a track. Its content tells its format; its name does not."""

import functools
import gzip
import io
import re
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

from fms_opt.errors import InputError
from fms_opt.files import read_bytes
from fms_opt.parse.dates import read_time
from fms_opt.parse.decoding import decode_text
from fms_opt.parse.table import MAX_BYTES
from fms_opt.parse.table_zones import TableZones
from fms_opt.parse.xml_guard import parse_xml
from fms_opt.tracks.gpx import read_gpx
from fms_opt.tracks.json_tracks import read_json_track
from fms_opt.tracks.kml import read_kml
from fms_opt.tracks.parquet import read_parquet
from fms_opt.tracks.points import Points, TrackOptions, check_count, check_unpacked
from fms_opt.tracks.simbrief import read_simbrief_xml
from fms_opt.tracks.table import read_table
from fms_opt.weather.readers.netcdf_length import MAGICS

# JSON under a comment or a code fence is still JSON, and is refused as such.
_JSON = re.compile(r'\s*+(?:(?://|/\*|```).*\n\s*+)?(?:\{\s*["}]|\[\s*[\[{\]])')
_XML = re.compile(r"\s*<(?:[?!]|[\w:]+[\s>/])")
# An editor that changes the encoding leaves the declaration as it was.
_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*>", re.IGNORECASE)
_REMARK = re.compile(
    r"<(?:!--|name>|desc>|description>|cmt>)(?:<!\[CDATA\[)?([^<>]*)", re.IGNORECASE
)
_HEAD_CHARS = 16_384
_POINT_TAG = re.compile(r"<(?:\w++:)?(?:when|begin|trkpt)[\s>]")


def read_points(path: Path, options: TrackOptions) -> Points:
    source, content = str(path), read_bytes(path, MAX_BYTES)
    if content.startswith(MAGICS):
        from fms_opt.tracks.iagos import read_iagos  # netCDF4 is slow to import.

        return read_iagos(path, options)
    content, notices = _unpacked(content, source)
    return _read(content, source, options).with_notice(*notices)


def _read(content: bytes, source: str, options: TrackOptions) -> Points:
    if content.startswith(b"PAR1"):
        return read_parquet(content, source, options)
    text = decode_text(content, source).text
    if _JSON.match(text):
        return read_json_track(text, source, options)
    if _XML.match(text):
        return _read_xml(_DECLARATION.sub("", text), source, options)
    return read_table(content, source, options)


def _unpacked(content: bytes, source: str) -> tuple[bytes, list[str]]:
    """Take the file out of a gzip or KMZ archive, and leave anything else as it is."""
    notices = []
    try:
        if content.startswith(b"\x1f\x8b"):
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_BYTES + 1)
        elif content.startswith(b"PK\x03\x04"):
            archive = zipfile.ZipFile(io.BytesIO(content))
            # As KML 2.2 has it, the first .kml is the document. It is stored or deflated.
            members = [m for m in archive.infolist() if m.filename.lower().endswith(".kml")]
            if members and members[0].compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                check_unpacked(members[0].file_size, source)
                content = archive.open(members[0]).read(MAX_BYTES + 1)
            if len(members) > 1:
                first = members[0].filename
                notices.append(f"Of the archive's {len(members):,} KML files, {first!r} is read.")
    except (OSError, EOFError, RuntimeError, ValueError, zlib.error, zipfile.BadZipFile) as error:
        raise InputError(f"{source}: cannot unpack it ({error}). Export it again.") from error
    check_unpacked(len(content), source)
    return content, notices


def _read_xml(text: str, source: str, options: TrackOptions) -> Points:
    check_count(len(_POINT_TAG.findall(text.lower())), source)
    root = parse_xml(text, source, "Export it again.")
    plain = functools.cache(lambda tag: tag.rpartition("}")[2].lower())
    for element in root.iter():
        element.tag = plain(element.tag)
    zone, notices = _remarked_zone(text, root)
    options = replace(options, zone=zone)
    if root.tag == "gpx":
        return read_gpx(root, source, options).with_notice(*notices)
    if root.tag == "ofp":
        return read_simbrief_xml(root, source, options)
    if root.tag in ("kml", "document", "folder", "placemark"):
        return read_kml(root, source, options).with_notice(*notices)
    raise InputError(
        f"{source}: XML of the kind {root.tag!r:.40} is not read. Give KML, GPX or a SimBrief plan."
    )


def _remarked_zone(text: str, root: ElementTree.Element) -> tuple[str, list[str]]:
    """Find the zone in a document's first names and comments, if its times state none."""
    first = root.findtext(".//when") or root.findtext(".//trkpt/time")
    if not first or read_time(first.strip(), None):
        return "", []
    found = _REMARK.finditer(text, 0, _HEAD_CHARS)
    zones = TableZones([], [], [(text.count("\n", 0, m.start()) + 1, m[1]) for m in found])
    return zones.of_row([]), zones.notices
