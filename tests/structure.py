"""Holds the stages in their order, and keeps the case, the instruments and the plane at home."""

import re
import sys
from functools import cache
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ORDER = ["include", "kernels", "host", "case", "mesh", "mesher", "plan", "discrete", "solve"]
ORDER += ["ranks", "engine", "analysis", "results", "output", "plane", "prisms", "instruments"]
ORDER += ["migrate", "jobs", "api", "cli"]
MOST_FILES_WITH_THE_CASE = 15
DOORS = {
    "jobs": ("plane.h", "mode_fields.h", "prisms.h", "modes.h", "mode_slopes.h"),
    "prisms": ("edge_fields.h",),
}
PLANES_LAYOUT = r"dc_(scalar|vector|layer)_(size|node|tap)\(|basis(->|\.)(primal|dual)"


def stage(path):
    parts = path.relative_to(ROOT).parts
    if parts[:2] == ("host", "discrete") and parts[2] in ("plane", "prisms"):
        return parts[2]
    return parts[1] if parts[0] == "host" and len(parts) > 2 else parts[0]


@cache
def includes(path):
    folders = [path.parent, ROOT / "host", ROOT / "kernels", ROOT / "include"]
    names = re.findall(r'^#include "(.*)"', path.read_text(), re.MULTILINE)
    return [next((f / name).resolve() for f in folders if (f / name).exists()) for name in names]


def module(path):
    """A source and the header of its name are one."""
    return str(path.relative_to(ROOT).with_suffix(""))


def faults_of_order(files):
    graph = {}
    for path in files:
        for header in includes(path):
            if ORDER.index(stage(header)) > ORDER.index(stage(path)):
                yield f"{path} includes {header}, of a later stage"
            if stage(path) == "cli" and stage(header) not in ("cli", "include"):
                yield f"{path} includes {header}, which is not public"
            if module(header) != module(path):
                graph.setdefault(module(path), set()).add(module(header))
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        yield "a circle: " + " -> ".join(error.args[1])


@cache
def reaches_the_case(path):
    named = re.search(r"\bdc_case\b", path.read_text())
    return bool(named) or any(reaches_the_case(header) for header in includes(path))


def faults_of_the_case(files):
    outside = [path for path in files if stage(path) not in ("case", "migrate", "jobs", "api")]
    reaching = [str(path) for path in outside if reaches_the_case(path)]
    if len(reaching) > MOST_FILES_WITH_THE_CASE:
        yield f"{len(reaching)} files reach the whole case: " + " ".join(reaching)


def faults_of_jobs(files):
    for path in files:
        if stage(path) != "jobs":
            continue
        text = re.sub(r"dc_add_map|dc_pixel_map", "", path.read_text()).replace("_", " ")
        for word in re.findall(r"\b(?:ports?|flux(?:es)?|maps?|scattering)\b", text, re.IGNORECASE):
            yield f"{path} names an instrument: '{word}'"
        for header in includes(path):
            if stage(header) == "instruments" and header.name != "rack.h":
                yield f"{path} includes {header}, and not just the rack"


def faults_of_the_plane(files):
    for path in files:
        if stage(path) in ("kernels", "plane", "discrete", "solve", "migrate"):
            continue
        if stage(path) != "prisms" and (found := re.search(PLANES_LAYOUT, path.read_text())):
            yield f"{path} knows the plane's unknowns, by '{found[0]}'"
        for header in includes(path):
            is_door = header.name in DOORS.get(stage(path), ()) or stage(header) == stage(path)
            if stage(header) in ("plane", "prisms") and not is_door:
                yield f"{path} includes {header}, which is behind dc_discretisation"


sources = [
    path
    for folder in ("host", "kernels")
    for path in (ROOT / folder).rglob("*")
    if path.suffix in (".c", ".h", ".cu")
]
assert len(sources) > 100
checks = faults_of_order, faults_of_the_case, faults_of_jobs, faults_of_the_plane
sys.exit("\n".join(fault for check in checks for fault in check(sources)) or None)
