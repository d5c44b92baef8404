#!/usr/bin/env python3
"""For whoever has a GPU: the tests on it, compute-sanitizer and its speed, in one report."""

import os
import shutil
import subprocess
from collections.abc import Callable

from common import (
    BUILD,
    OUTPUT,
    PULSE,
    RESONATOR,
    ROOT,
    SIZES,
    bytes_per_dof,
    dofs,
    dualcell,
    loop_seconds,
    machine,
    measure,
    require,
    square_mesh,
    table,
)

ON_GPU = {**os.environ, "DUALCELL_TEST_GPU": "1"}


def output_of(command: list[str]) -> str:
    """Fails with the end of the output, which is what the report should have."""
    done = subprocess.run(
        command, env=ON_GPU, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )
    if done.returncode:
        raise RuntimeError(f"{' '.join(command)}\n{done.stdout[-6000:]}")
    return done.stdout


def system() -> str:
    query = "--query-gpu=name,compute_cap,memory.total,driver_version"
    version = output_of([str(BUILD / "dualcell"), "--version"])
    return f"```\n{version}{machine()}\n{output_of(['nvidia-smi', query, '--format=csv'])}```\n"


def tests() -> str:
    """In these suites every simulation that names no back end takes the GPU."""
    suites = "backends|bottleneck|checkpoints|levels|meshes|method|ranks|resonances"
    suites += "|stability|trust|waves"
    text = output_of(
        ["ctest", "--test-dir", str(BUILD), "--output-on-failure", "-R", rf"^({suites})\."]
    )
    return next(line for line in text.splitlines() if "tests passed" in line) + "\n"


def sanitizer() -> str:
    program = shutil.which("compute-sanitizer") or "/usr/local/cuda/bin/compute-sanitizer"
    require(os.path.exists(program), "the toolkit's compute-sanitizer is on the PATH")
    tools = ["memcheck", "racecheck", "synccheck", "initcheck"]
    for tool in tools:
        command = [program, "--tool", tool, "--error-exitcode", "1"]
        output_of([*command, str(BUILD / "test_backends"), "maxwell_hz", "many_batches"])
        output_of([*command, str(BUILD / "test_levels"), "same_bits_however_it_pauses"])
    return f"compute-sanitizer finds nothing with {', '.join(tools)}.\n"


def speed() -> str:
    bandwidth, rows = measure([BUILD / "copy_bandwidth"])["bandwidth"], []
    for precision in SIZES:
        for degree in 1, 2, 3, 4, 6, 8:
            for count in 1e6, 1e7, 1e8:
                sets = {
                    "degree": degree,
                    "precision": precision,
                    "mesh": square_mesh(degree, count),
                }
                result = dualcell("bench", PULSE, sets, "--backend=cuda", "--steps=500")
                moved = result["dofs_per_second"] * bytes_per_dof(degree, precision)
                rows.append(
                    [
                        precision,
                        degree,
                        float(dofs(result)),
                        result["dofs_per_second"],
                        f"{moved / bandwidth:.0%}",
                    ]
                )
    heads = ["Precision", "P", "DoFs", "DoF/s", "Share of the copy bandwidth"]
    return f"The copy bandwidth is {bandwidth / 1e9:.0f} GB/s.\n\n" + table(heads, rows)


def cases() -> str:
    rows = []
    for case in PULSE, RESONATOR:
        for precision in SIZES:
            for scheme in "plain", "auto":
                sets = {"output": None, "precision": precision, "time.scheme": scheme}
                r = dualcell("run", case, sets, "--backend=cuda")
                rows.append(
                    [
                        case.stem,
                        precision,
                        scheme,
                        r["steps"],
                        loop_seconds(r),
                        r["wall"],
                        r["updates_per_second"],
                        r["energy"]["final"],
                    ]
                )
    heads = ["Case", "Precision", "Scheme", "Steps", "Time loop, seconds", "Whole process"]
    return table([*heads, "Updates/s", "Final energy"], rows)


def section(part: Callable[[], str]) -> tuple[str, bool]:
    """A part that fails is reported, and the others still run."""
    try:
        return part(), True
    except (RuntimeError, OSError, SystemExit) as error:
        return f"This part failed:\n\n```\n{error}\n```\n", False


def main() -> None:
    subprocess.run([ROOT / "dev", "build"], check=True)
    require((BUILD / "copy_bandwidth").exists(), "the build has found a CUDA toolkit")
    require(subprocess.run([BUILD / "copy_bandwidth"]).returncode == 0, "this machine has a GPU")
    OUTPUT.mkdir(parents=True, exist_ok=True)
    path, report, passed = OUTPUT / "gpu-report.md", "# dualcell on a GPU\n", True
    for part in system, tests, sanitizer, speed, cases:
        text, ok = section(part)
        print(f"\n## {part.__name__}\n\n{text}", flush=True)
        report += f"\n## {part.__name__}\n\n{text}"
        path.write_text(report)
        passed &= ok
    print(f"The report is {path}.")
    require(passed, "every part passed")


if __name__ == "__main__":
    main()
