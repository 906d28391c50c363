"""Checks that includes point one way, as docs/architecture.md describes. `./run lint` calls it.

The linker keeps the libraries apart. This also sees headers, and the folders within a library.
"""

import graphlib
import re
import sys
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

# A file may include its own folder, and those on earlier lines. So neither the features nor the
# connectors include each other. The longest folder that matches a path counts.
LAYERS = """
    core
    mapping/ical
    caldav mapping/model
    config mapping/text mapping/privacy mapping/editing
    mapping/booking mapping/scheduling
    mapping/imip mapping/publishing
    mapping
    bridge/base
    bridge/store
    bridge/net bridge/site
    bridge/policy bridge/scheduling
    bridge/booking
    bridge/auth bridge/dav bridge/connectors
    bridge/features/* bridge/connectors/*
    bridge/admin bridge/web
    bridge/http
    bridge/app
    bridge/cli
"""
RANKS = {
    str(folder.relative_to(ROOT)): rank
    for rank, line in enumerate(LAYERS.splitlines())
    for pattern in line.split()
    for folder in ROOT.glob(pattern)
    if folder.is_dir()
}


def layer_of(path):
    return max((each for each in RANKS if path.startswith(each + "/")), key=len)


def objection(path, included):
    own, other = layer_of(path), layer_of(included)
    if own != other and RANKS[other] >= RANKS[own]:
        return f"{own} may not use {other}"
    if "/internal/" in included and own != other:
        return f"that is private to {other}"
    return None


def includes():
    for top in ("core", "mapping", "caldav", "config", "bridge"):
        for file in sorted([*(ROOT / top).rglob("*.h"), *(ROOT / top).rglob("*.cpp")]):
            for included in re.findall(r'^#include "(.+)"', file.read_text(), re.M):
                yield str(file.relative_to(ROOT)), included


def faults():
    modules = defaultdict(set)
    for path, included in includes():
        if why := objection(path, included):
            yield f"{path} includes {included}, but {why}."
        own, other = (str(Path(each).with_suffix("")) for each in (path, included))
        if path.startswith("bridge/") and own != other:
            modules[own].add(other)
    try:
        graphlib.TopologicalSorter(modules).prepare()
    except graphlib.CycleError as ring:
        yield "These modules include each other in a ring: " + ", ".join(ring.args[1])


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or None)
