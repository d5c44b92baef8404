#!/usr/bin/env python3
"""For whoever has a GPU: the tests on it, compute-sanitizer, and the table of speeds."""

import os
import shutil
import subprocess

from common import (
    BUILD,
    PULSE,
    ROOT,
    SIZES,
    bytes_per_dof,
    dofs,
    dualcell,
    measure,
    require,
    run_parts,
    square_mesh,
    table,
)

ON_GPU = {**os.environ, "DUALCELL_TEST_GPU": "1"}


def tests() -> str:
    suites = r"^(backends|checkpoints|meshes|method|ranks|waves)\."
    subprocess.run(
        ["ctest", "--test-dir", BUILD, "--output-on-failure", "-R", suites], env=ON_GPU, check=True
    )
    return "The tests pass on the GPU.\n"


def sanitizer() -> str:
    program = shutil.which("compute-sanitizer") or "/usr/local/cuda/bin/compute-sanitizer"
    require(os.path.exists(program), "the toolkit's compute-sanitizer is on the PATH")
    tools = ["memcheck", "racecheck", "synccheck", "initcheck"]
    for tool in tools:
        command = [program, "--tool", tool, "--error-exitcode", "1", str(BUILD / "test_backends")]
        subprocess.run([*command, "maxwell_hz", "many_batches"], env=ON_GPU, check=True)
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


if __name__ == "__main__":
    subprocess.run([ROOT / "dev", "build"], check=True)
    require((BUILD / "copy_bandwidth").exists(), "the build has found a CUDA toolkit")
    require(subprocess.run([BUILD / "copy_bandwidth"]).returncode == 0, "this machine has a GPU")
    run_parts(__doc__, [tests, sanitizer, speed])
