#!/usr/bin/env python3
"""Tests and measures a GPU, from the kit that `./dev kit` packs. It needs no network and no build.

Each part has a time limit and a log. A part that fails, or lacks something, says so in the report,
and the others go on.
"""

from __future__ import annotations

import argparse
import ctypes
import os
import re
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from common import (
    OUTPUT,
    ROOT,
    SIZES,
    bytes_per_dof,
    dofs,
    dofs_per_triangle,
    loop_seconds,
    machine,
    table,
)
from gpu_kit import MESHER, UNPACKED, libraries_of, rebuild_commands, unpack
from gpu_session import Failed, Missing, Session, find_tool

Part = Callable[[Session], Iterator[str]]

# The short tests that a rehearsal runs, and that the sanitizers can afford.
SHORT_TESTS = {
    "backends": "same_bits_however_it_pauses",
    "card": "arrays_apart",
    "levels": "same_bits_however_it_pauses",
}
SUITES = ["backends", "media_backends", "levels", "card", "sharing", "prisms"]

# What makes each case small enough for the emulator.
CASES = {
    "pulse": ["mesh.size=0.25", "time.end=0.02", "output.every=0.02"],
    "resonator": [
        "mesh.size=0.3",
        "pml.layers=1",
        "time={end: 0.0005, check: false}",
        "initial={Ez: exp(-20 * (x^2 + y^2))}",  # the source has not begun by then
        "output=null",
    ],
    "add-drop": [
        "constants.r=0.5",
        "degree=3",
        "mesh.size=2",
        "wavelengths.count=3",
        "time={end: 0.1, check: false}",
    ],
}


def ask_driver(session: Session, fields: str) -> str:
    return session.run(["nvidia-smi", f"--query-gpu={fields}", "--format=csv,noheader"])


def system(session: Session) -> Iterator[str]:
    """what the machine has, and whether the kit is whole"""
    yield f"{machine()}."
    if shutil.which("nvidia-smi") and not session.faults.get("driver"):
        yield ask_driver(session, "name,compute_cap,memory.total,driver_version")
    yield from filter(None, session.faults.values())
    for tool in "nvcc", "ncu", "compute-sanitizer":
        yield f"{tool} is {find_tool(tool) or 'missing: put its folder on the PATH'}."
    session.need()
    yield session.run([session.program("dualcell"), "--version"])
    names = ["dualcell", "test_card"] + ([] if session.faults["gmsh"] else [MESHER])
    libraries = libraries_of(map(session.program, names))
    foreign = [str(path) for path in libraries.values() if UNPACKED not in path.parents]
    if foreign:
        raise Failed(f"These libraries do not come from the kit: {' '.join(foreign)}")
    yield f"All {len(libraries)} libraries come from the kit, but for glibc and libstdc++."


def short_tests(session: Session) -> list[list[object]]:
    return [[session.program(f"test_{suite}"), name] for suite, name in SHORT_TESTS.items()]


def tests(session: Session) -> Iterator[str]:
    """the back ends' tests, on the card"""
    session.need("driver")
    commands: list[list[object]] = [
        [session.program(f"test_{suite}"), name]
        for suite in SUITES
        for name in re.findall(r"TEST\((\w+)\)", (ROOT / f"tests/kernels/{suite}.c").read_text())
    ]
    if session.rehearses:
        commands = short_tests(session)
    session.run_all(commands, DUALCELL_TEST_GPU="1", OMP_WAIT_POLICY="passive")
    yield f"All {len(commands)} tests passed."


def bench(session: Session, degree: int, precision: str, count: float, steps: int) -> list[object]:
    triangles = 8 if session.rehearses else round(count / dofs_per_triangle(degree))
    steps = 1 if session.rehearses else steps
    return [session.program("grid_bench"), "cuda", degree, precision, triangles, steps]


def speeds(session: Session, degrees: list[int], counts: list[float]) -> Iterator[str]:
    session.need("driver")
    bandwidth = float("nan")
    if session.rehearses:
        yield "A rehearsal has no copy bandwidth, and its speeds are the emulator's."
    else:
        bandwidth = session.measure([session.program("copy_bandwidth")])["bandwidth"]
        yield f"The copy bandwidth is {bandwidth / 1e9:.0f} GB/s."
    rows = []
    try:
        for count in counts:
            for degree in degrees:
                for precision in SIZES:
                    r = session.measure(bench(session, degree, precision, count, 200))
                    share = r["dofs_per_second"] * bytes_per_dof(degree, precision) / bandwidth
                    kernel = "tuned" if r["tuned"] else "general"
                    rows.append(
                        [
                            degree,
                            precision,
                            kernel,
                            float(dofs(r)),
                            r["dofs_per_second"],
                            "" if session.rehearses else f"{share:.0%}",
                        ]
                    )
    finally:
        yield table(["P", "Precision", "Kernel", "DoFs", "DoF/s", "Of the copy bandwidth"], rows)


def speed(session: Session) -> Iterator[str]:
    """P = 4 beside the copy bandwidth"""
    return speeds(session, [4], [1e8, 1e7, 1e6])


def degrees(session: Session) -> Iterator[str]:
    """the same for other degrees; not by default"""
    return speeds(session, [3, 5, 2, 6, 1, 8], [5e7])


def run_cases(session: Session, backend: str) -> Iterator[str]:
    rows = []
    try:
        for name, changes in CASES.items():
            command = [
                session.program("dualcell"),
                "run",
                ROOT / "cases" / f"{name}.yaml",
                "--json",
            ]
            command += [
                f"--backend={backend}",
                "--set=solver=time",
                "--overwrite",
                f"--output={UNPACKED / 'results' / name}",
            ]
            command += [f"--set={change}" for change in changes if session.rehearses]
            r = session.measure(command)
            kernel = "tuned" if r["tuned"] else "general"
            rows.append(
                [
                    name,
                    r["backend"],
                    kernel,
                    float(dofs(r)),
                    r["steps"],
                    loop_seconds(r),
                    r["wall"],
                    f"{r['energy']['final']:.12g}",
                ]
            )
    finally:
        heads = ["Case", "Back end", "Kernel", "DoFs", "Steps", "Time loop, s", "Whole process, s"]
        yield table([*heads, "Final energy"], rows)


def cases(session: Session) -> Iterator[str]:
    """the pulse, the resonator and the add-drop ring, with their files"""
    session.need("gmsh", "driver")
    return run_cases(session, "cuda")


def cpu(session: Session) -> Iterator[str]:
    """the same cases on the CPU, for comparison; not by default"""
    session.need("gmsh")
    return run_cases(session, "cpu")


def under(session: Session, tool: str, *options: object) -> list[object]:
    """The words that run a command under a tool. A rehearsal runs the command by itself."""
    path = find_tool(tool)
    if not path and not session.rehearses:
        raise Missing(f"{tool} is missing: put its folder on the PATH.")
    return [] if session.rehearses else [path, *options]


def ncu(session: Session) -> Iterator[str]:
    """Nsight Compute on the whole steps of P = 4"""
    report = session.log.with_suffix(".ncu-rep")
    options = ["--profile-from-start", "off", "--clock-control", "none", "--set", "full"]
    options += ["--launch-skip", "2", "--launch-count", "4", "--page", "details"]  # after a pause
    tool = under(session, "ncu", *options, "--force-overwrite", "--export", report)
    session.need("driver")
    text = session.run([*tool, *bench(session, 4, "double", 3e7, 8)])
    if session.rehearses:
        yield "Its benchmark ran on the emulator, without ncu."
        return
    wanted = r"_kernel|Duration|DRAM Throughput|Registers Per Thread|Achieved Occupancy"
    lines = [line.strip() for line in text.splitlines() if re.search(wanted, line)]
    yield "\n".join(["```", *lines, "```", f"All the rest is in {report}."])


def sanitizers(session: Session) -> Iterator[str]:
    """compute-sanitizer's four tools, with each array allocated apart"""
    tools = (
        ["memcheck"] if session.rehearses else ["memcheck", "racecheck", "synccheck", "initcheck"]
    )
    prefixes = [
        under(session, "compute-sanitizer", "--tool", t, "--error-exitcode", 1) for t in tools
    ]
    session.need("driver")
    commands = [[*prefix, *test] for prefix in prefixes for test in short_tests(session)]
    session.run_all(
        commands, DUALCELL_TEST_GPU="1", DUALCELL_TEST_APART="1", OMP_WAIT_POLICY="passive"
    )
    if session.rehearses:
        yield "Its tests ran on the emulator, without compute-sanitizer."
    else:
        yield f"Nothing was found by {', '.join(tools)}."


def rebuild(parts: list[str], session: Session) -> Iterator[str]:
    nvcc = find_tool("nvcc")
    if not nvcc:
        raise Missing("nvcc is missing: put its folder on the PATH.")
    session.need()
    capability = (
        "9.0" if session.faults["driver"] else ask_driver(session, "compute_cap").split()[0]
    )
    commands, link = rebuild_commands(nvcc, capability.replace(".", ""), parts)
    session.run_all(commands)
    session.run(link)
    os.replace(link[-1], UNPACKED / "bin" / "libdc_cuda.so")
    session.run([UNPACKED / "bin" / "dualcell", "--version"])
    yield f"These kernels are new, and no other degree is tuned now: {', '.join(parts)}."


# The most valuable first, each with its limit in seconds. With the unpacking, the default parts
# cannot take 8 minutes.
DEFAULT: dict[Part, float] = {
    system: 10,
    tests: 120,
    speed: 60,
    cases: 100,
    ncu: 60,
    sanitizers: 100,
}
LIMITS: dict[Part, float] = DEFAULT | {degrees: 180, cpu: 600}
REBUILD_LIMIT = 300
REHEARSAL_LIMIT = 600  # the emulator may have to share a small machine


def parts_to_rebuild(text: str) -> list[str]:
    parts = list(dict.fromkeys(text.split(",")))
    if not all(re.fullmatch("[0-8]|p[1-4]|general", part) for part in parts):
        raise argparse.ArgumentTypeError(
            "give degrees from 0 to 8, p1 to p4 or general, as in 4,p3"
        )
    return parts


def parse_arguments() -> argparse.Namespace:
    names = [part.__name__ for part in LIMITS]
    listing = [
        f"  {part.__name__:11}{limit:4.0f} s  {part.__doc__}" for part, limit in LIMITS.items()
    ]
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="\n".join(["parts, with their time limits:", *listing]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument(
        "--rehearse", action="store_true", help="small, on the emulator: needs no GPU"
    )
    parser.add_argument(
        "--rebuild",
        type=parts_to_rebuild,
        metavar="DEGREES",
        help="compile these kernels again, as in 4 or 4,5,general, and run only the parts named",
    )
    parser.add_argument("--limit", type=float, metavar="SECONDS", help="for each part")
    parser.add_argument(
        "--output", type=Path, default=OUTPUT / "gpu", help="for the report and logs"
    )
    arguments = parser.parse_args()
    if set(arguments.parts) - set(names):
        parser.error(f"choose the parts from {', '.join(names)}")
    return arguments


def plan_of(arguments: argparse.Namespace) -> list[tuple[str, Part, float]]:
    by_name = {part.__name__: part for part in LIMITS}
    parts = [by_name[name] for name in arguments.parts]
    if not parts and not arguments.rebuild:
        parts = [*DEFAULT, cpu] if arguments.rehearse else list(DEFAULT)
    plan = [(p.__name__, p, REHEARSAL_LIMIT if arguments.rehearse else LIMITS[p]) for p in parts]
    if arguments.rebuild:
        plan.insert(0, ("rebuild", partial(rebuild, arguments.rebuild), REBUILD_LIMIT))
    return [(name, part, arguments.limit or limit) for name, part, limit in plan]


def driver_fault() -> str:
    try:
        ctypes.CDLL("libcuda.so.1")
    except OSError:
        return "There is no NVIDIA driver here. Only --rehearse and the part cpu run without one."
    return ""


def main() -> None:
    arguments = parse_arguments()
    faults = unpack() | {"driver": driver_fault()}
    arguments.output.mkdir(parents=True, exist_ok=True)
    path, unfinished = arguments.output / "report.md", []
    path.write_text(f"# dualcell {'in a rehearsal' if arguments.rehearse else 'on a GPU'}\n")

    def say(text: str) -> None:
        print(f"\n{text.rstrip()}", flush=True)
        with path.open("a") as report:
            report.write(f"\n{text.rstrip()}\n")

    for name, part, limit in plan_of(arguments):
        log = arguments.output / f"{name}.log"
        log.write_text("")
        session = Session(arguments.rehearse, faults, log, limit, time.monotonic())
        say(f"## {name}")
        try:
            for text in part(session):
                say(text)
            say(f"It took {time.monotonic() - session.start:.0f} s.")
        except Missing as lack:
            say(f"Not run. {lack}")
            unfinished.append(name)
        except (Failed, OSError, ValueError) as error:
            say(f"It failed; see {log}.\n\n```\n{error}\n```")
            unfinished.append(name)
    print(f"\nThe report is {path}.")
    if unfinished:
        sys.exit(f"These parts failed, or could not run: {', '.join(unfinished)}.")


if __name__ == "__main__":
    main()
