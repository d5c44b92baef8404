"""Holds the direction of the includes: from each stage only to those before it, with no circles."""

import re
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ORDER = ["include", "kernels", "host", "case", "mesh", "mesher", "plan", "discrete", "solve"]
ORDER += ["ranks", "engine", "analysis", "results", "output", "instruments"]
ORDER += ["migrate", "jobs", "api", "cli"]


def stage(path):
    parts = path.relative_to(ROOT).parts
    return ORDER.index(parts[1] if parts[0] == "host" and len(parts) > 2 else parts[0])


def includes(path):
    for name in re.findall(r'^#include "(.*)"', path.read_text(), re.MULTILINE):
        folders = [path.parent, ROOT / "host", ROOT / "kernels", ROOT / "include"]
        yield next((folder / name).resolve() for folder in folders if (folder / name).exists())


def module(path):
    """A source and the header of its name are one."""
    return str(path.relative_to(ROOT).with_suffix(""))


files = [
    path
    for folder in ("host", "kernels")
    for path in (ROOT / folder).rglob("*")
    if path.suffix in (".c", ".h", ".cu")
]
assert len(files) > 100
faults, graph = [], {}
for path in files:
    for header in includes(path):
        if stage(header) > stage(path):
            faults.append(f"{path} includes {header}, of a later stage")
        if ORDER[stage(path)] == "cli" and ORDER[stage(header)] not in ("cli", "include"):
            faults.append(f"{path} includes {header}, which is not public")
        if module(header) != module(path):
            graph.setdefault(module(path), set()).add(module(header))
try:
    TopologicalSorter(graph).prepare()
except CycleError as error:
    faults.append("a circle: " + " -> ".join(error.args[1]))
sys.exit("\n".join(faults) or None)
