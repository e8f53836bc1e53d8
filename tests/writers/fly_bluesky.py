"""Flies scenarios in BlueSky: python fly_bluesky.py FOLDER.

Each NAME.scn gets a NAME.log: JSON with the messages, and the state after each step of time.
"""

import json
import sys
import zipfile
from pathlib import Path

STEP_S = 5
LONGEST_S = 12 * 3600


def refuse_network(event, _):
    if event in ("socket.connect", "socket.bind", "socket.getaddrinfo", "socket.sendto"):
        raise PermissionError(event)


def main(folder):
    sys.addaudithook(refuse_network)
    import bluesky
    from bluesky.stack import simstack

    # The stock settings load a plug-in that listens to live traffic.
    stock = Path(bluesky.__file__).with_name("resources") / "default.cfg"
    settings = folder / "settings.cfg"
    settings.write_text(f"{stock.read_text()}\nenabled_plugins = []\nsimdt = {STEP_S}\n")
    # Parsing the world's runways takes longer than the flights, which need none.
    (folder / "navdata").mkdir()
    with zipfile.ZipFile(folder / "navdata/apt.zip", "w") as runways:
        runways.writestr("apt.dat", "")
    bluesky.init(mode="sim", detached=True, workdir=folder, configfile=settings)
    traffic = bluesky.traf
    caps = {
        name: (limits["hmax"] / 30.48, limits["mmo"], limits["vmaxer"] * 3600 / 1852)
        for name, limits in traffic.perf.coeff.limits_fixwing.items()
    }
    (folder / "caps.json").write_text(json.dumps(caps))

    for scenario in sorted(folder.glob("*.scn")):
        log = {"messages": [], "states": []}
        # A bad command raises nothing, and is only echoed.
        simstack.echo = lambda text="", *_, log=log, **__: log["messages"].append(text)
        bluesky.stack.stack(f"IC {scenario}")
        for _ in range(LONGEST_S // STEP_S):
            bluesky.sim.step()
            if not traffic.ntraf:
                continue
            state = (traffic.lat[0], traffic.lon[0], traffic.alt[0] / 30.48, traffic.M[0])
            log["states"].append([bluesky.sim.simt, *map(float, state)])
            if not traffic.swlnav[0] and len(log["states"]) > 2:
                break
        scenario.with_suffix(".log").write_text(json.dumps(log))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
