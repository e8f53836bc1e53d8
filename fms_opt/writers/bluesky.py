"""A scenario for the BlueSky air traffic simulator: one aircraft that flies the cruise."""

from fms_opt.graph.geodesy import between
from fms_opt.writers import naming
from fms_opt.writers.plan import Plan
from fms_opt.writers.rounding import MICRODEGREES, decimal_position

PER_DEGREE = MICRODEGREES


def write(plan: Plan) -> bytes:
    first, *others = plan.points
    # A comma, a semicolon or a line break in a name would start another argument or command.
    callsign = naming.code(plan.name, 12, "ROUTE")
    aircraft = naming.code(plan.aircraft, 8, "B744")
    (track_deg,), _ = between(first.lat, first.lon, others[0].lat, others[0].lon)
    start = ",".join(decimal_position(first.lat, first.lon))
    commands = [
        f"CRE {callsign},{aircraft},{start},{round(track_deg) % 360:03},"
        f"FL{first.flight_level},{first.mach:.2f}"
    ]
    for point in others:
        # BlueSky holds a point's level at it, and its speed after it, as a route does.
        position = ",".join(decimal_position(point.lat, point.lon))
        level = f"FL{point.flight_level}" if plan.altitudes else ""
        commands.append(f"ADDWPT {callsign},{position},{level},{point.mach:.2f}")
    commands += [f"LNAV {callsign},ON", f"VNAV {callsign},ON"]
    return "".join(f"00:00:00.00>{command}\n" for command in commands).encode("ascii")
