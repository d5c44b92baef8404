"""What the scripts of this folder share: running the program, meshes, and tables."""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("DUALCELL_BUILD", ROOT / "build"))
OUTPUT = Path(os.environ.get("DUALCELL_PERF_OUTPUT", ROOT / "output" / "perf"))
PULSE = ROOT / "cases" / "pulse.yaml"
RESONATOR = ROOT / "cases" / "resonator.yaml"
RING = ROOT / "cases" / "ring.yaml"
FAULTS = ROOT / "tests" / "data" / "faults"
SIZES = {"double": 8, "single": 4}
THREADS = len(os.sched_getaffinity(0))

Result = dict[str, Any]
T = TypeVar("T")


def measure(command: Sequence[object]) -> Result:
    """The JSON on a command's last lines, with its `wall` and `cpu` times and `peak_bytes`."""
    OUTPUT.mkdir(parents=True, exist_ok=True)
    start = time.perf_counter()
    with tempfile.TemporaryFile("w+") as errors:
        process = subprocess.Popen(
            [str(word) for word in command], stdout=subprocess.PIPE, stderr=errors, text=True
        )
        assert process.stdout
        text = process.stdout.read()
        _, process.returncode, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        errors.seek(0)
        if process.returncode:
            raise RuntimeError(f"{command} failed:\n{errors.read()}")
    result: Result = json.JSONDecoder().raw_decode(text, ("\n" + text).rindex("\n{"))[0]
    return result | {
        "wall": wall,
        "cpu": usage.ru_utime + usage.ru_stime,
        "peak_bytes": 1024 * usage.ru_maxrss,
    }


def dualcell(
    job: str,
    case: Path,
    sets: Mapping[str, object],
    *options: object,
    launcher: Sequence[object] = (),
) -> Result:
    """By steps on the CPU, unless the keys or options say otherwise. None removes its key."""
    command = [*launcher, BUILD / "dualcell", job, case, "--json", "--backend=cpu"]
    command += ["--set=solver=time"] if job in ("run", "info") else []
    command += [f"--set={key}={json.dumps(value)}" for key, value in sets.items()]
    command += ["--overwrite"] if job == "run" else []
    return measure([*command, "--output", OUTPUT / "last", *options])


def in_turns(jobs: Mapping[str, Callable[[], T]], rounds: int) -> dict[str, list[T]]:
    """Every result of each job. Taking turns gives all the same share of noise."""
    results = [{name: job() for name, job in jobs.items()} for _ in range(rounds)]
    return {name: [result[name] for result in results] for name in jobs}


def quickest(jobs: Mapping[str, Callable[[], Result]], rounds: int) -> dict[str, Result]:
    """Each job's result with the shortest time loop."""
    return {name: min(runs, key=loop_seconds) for name, runs in in_turns(jobs, rounds).items()}


def dofs(result: Result) -> int:
    return int(result["dofs"]["scalar"] + result["dofs"]["vector"])


def loop_seconds(result: Result) -> float:
    return float(dofs(result) * result["steps"] / result["dofs_per_second"])


def dofs_per_triangle(degree: int) -> int:
    return 3 * degree * (degree + 1) + 1 + 3 * (degree + 1) * (2 * degree + 1)


def bytes_per_dof(degree: int, precision: str) -> float:
    """To and from memory in one sweep over straight triangles, counted from the layout.

    The fields are read and written, and so is a buffer of traces. A triangle also has 22
    coefficients, 9 links, and in the fans three rows of 2 links, 3 factors and a value.
    """
    n = degree + 1
    numbers = 2 * (3 * n * degree + 1 + 6 * n * n + 6 * n) + 22 + 3 * (2 + 3 + 2)
    return (numbers * SIZES[precision] + 4 * (9 + 6)) / dofs_per_triangle(degree)


def saved_mesh(name: str, script: str) -> str:
    """The mesh that a Gmsh script makes, which is kept for the next time."""
    path = OUTPUT / "meshes" / f"{name}.msh"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.with_suffix(".geo").write_text(f'{script}\nSave "{path}";\n')
        dualcell(
            "info", PULSE, {"mesh": str(path.with_suffix(".geo")), "degree": 0, "probes": None}
        )
    return str(path)


def listed_mesh(name: str, nodes: Sequence[tuple[float, float]], triangles: list[list[int]]) -> str:
    """A mesh file of triangles of three or six nodes, which count from 1."""
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", str(len(nodes))]
    lines += [f"{k + 1} {x!r} {y!r} 0" for k, (x, y) in enumerate(nodes)]
    lines += ["$EndNodes", "$Elements", str(len(triangles))]
    for k, tags in enumerate(triangles):
        lines.append(f"{k + 1} {2 if len(tags) == 3 else 9} 0 {' '.join(map(str, tags))}")
    path = OUTPUT / f"{name}.msh"
    path.write_text("\n".join([*lines, "$EndElements", ""]))
    return str(path)


def refined(geometry: str, size: float, splits: int) -> str:
    """A script that meshes one of meshes/, and then splits every triangle in four so many times."""
    return (
        f'Include "{ROOT}/meshes/{geometry}.geo";\nMesh.MeshSizeMax = {size};\nMesh 2;\n'
        + "RefineMesh;\n" * splits
    )


def square_mesh(degree: int, dof_count: float) -> str:
    """The unit square with about so many DoFs. Past a million triangles, a coarser one is split."""
    triangles, splits = dof_count / dofs_per_triangle(degree), 0
    while triangles > 1.1e6 * 4**splits:
        splits += 1
    size = float(f"{(4 / 3**0.5 * 4**splits / triangles) ** 0.5:.3g}")
    return saved_mesh(
        f"square-{size}-{splits}", refined("square", size, splits) + "Mesh.Binary = 1;"
    )


def inspect(program: str, sets: Mapping[str, object]) -> Result:
    """Runs one of this folder's C programs on the pulse."""
    return measure(
        [BUILD / program, PULSE, *(f"{key}={json.dumps(value)}" for key, value in sets.items())]
    )


def python_with(package: str) -> Path:
    """The Python of an environment that has this package from PyPI."""
    python = OUTPUT / package / "bin" / "python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", python.parent.parent], check=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", package, "scipy"], check=True)
    return python


def require(condition: object, claim: str) -> None:
    if not condition:
        sys.exit(f"It does not hold that {claim}.")


def cell(value: object) -> str:
    return re.sub(r"e\+?(-?)0?", r"e\1", f"{value:.3g}") if isinstance(value, float) else str(value)


def table(heads: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [heads, ["---"] * len(heads), *([cell(value) for value in row] for row in rows)]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def machine() -> str:
    name = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return f"{name[1] if name else 'An unknown CPU'}, {THREADS} threads"


def run_parts(description: str | None, parts: Sequence[Callable[[], str]]) -> None:
    """Runs the parts that the arguments name, or all. Each gives Markdown, to print and keep."""
    by_name = {part.__name__: part for part in parts}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(by_name))
    names = parser.parse_args().parts or list(by_name)
    if set(names) - set(by_name):
        parser.error(f"choose from {', '.join(by_name)}")
    OUTPUT.mkdir(parents=True, exist_ok=True)
    print(machine(), flush=True)
    for name in names:
        start = time.perf_counter()
        text = f"\n## {name}\n\n{by_name[name]()}"
        (OUTPUT / f"{name}.md").write_text(text)
        print(text, flush=True)
        print(f"{name} took {time.perf_counter() - start:.0f} s", file=sys.stderr)
