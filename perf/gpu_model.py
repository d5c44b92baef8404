#!/usr/bin/env python3
"""What the CUDA kernels need, from ptxas, and the speed that would follow. Needs no GPU.

The arguments, if any, are the compiler and its flags.
"""

import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass

from common import ROOT, SIZES, bytes_per_dof, dofs_per_triangle, table


@dataclass
class Kernel:
    registers: int
    stack: int
    spills: int


@dataclass
class Card:
    """NVIDIA's published figures. Flops leave out tensor cores."""

    name: str
    bandwidth: float
    flops: dict[str, float]


CARDS = [
    Card("A100 40 GB", 1.555e12, {"double": 9.7e12, "single": 19.5e12}),
    Card("H100 SXM", 3.35e12, {"double": 34e12, "single": 67e12}),
    Card("RTX 4090", 1.008e12, {"double": 1.29e12, "single": 82.6e12}),
]


def compile_kernels(
    compiler: list[str], precision: str, architectures: tuple[int, ...]
) -> dict[tuple[int, int], Kernel]:
    """By architecture and degree."""
    with tempfile.TemporaryDirectory() as folder:
        command = [*compiler, "-O3", "-std=c++17", "-Xptxas=-v", "--fatbin", "-o", f"{folder}/k"]
        command += [f"-gencode=arch=compute_{a},code=sm_{a}" for a in architectures]
        command += [f"-I{ROOT}/kernels", f"-DDC_REAL_BYTES={SIZES[precision]}", "-DLEVELLED=0", "-DDC_KERNELS=k"]
        report = subprocess.run(
            [*command, f"{ROOT}/kernels/cuda/kernels.cu"],
            check=True,
            capture_output=True,
            text=True,
        ).stderr
    pattern = (
        r"entry function '\w*sweep_kernelILi(\d+)E\w*' for 'sm_(\d+)'.*?(\d+) bytes stack frame, "
        r"(\d+) bytes spill stores, (\d+) bytes spill loads.*?Used (\d+) registers"
    )
    found = ([int(x) for x in match] for match in re.findall(pattern, report, re.DOTALL))
    return {
        (architecture, n - 1): Kernel(registers, stack, stores + loads)
        for n, architecture, stack, stores, loads, registers in found
    }


def block_shape(degree: int, precision: str) -> tuple[int, int]:
    """Threads and shared bytes, as in kernels/cuda/shape.h."""
    n, lanes = degree + 1, 32
    lane_bytes = (12 * n * (n | 1) + 3 * n * (degree | 1) + 1) * SIZES[precision]
    while lanes * lane_bytes > 54 * 1024:
        lanes //= 2
    return 3 * n * lanes, lanes * lane_bytes


def occupancy(threads: int, shared: int, registers: int) -> float:
    """Of an A100's 64 warps, with its 164 KiB and 65,536 registers."""
    warps = -(-threads // 32)
    by_registers = 4 * (16384 // (32 * 8 * -(-registers // 8))) // warps
    return min(32, 64 // warps, 164 * 1024 // (shared + 1024), by_registers) * warps / 64


def flops_per_dof(degree: int) -> float:
    """Four passes, the two node updates, the projection and the fans."""
    n = degree + 1
    derivative, mirror = degree + 2 * degree**2, 2 * (n // 2) * (2 * n - n // 2)
    passes = 12 * n * (derivative + mirror)
    flops = passes + 7 * (3 * n * degree + 1) + 3 * n * (12 * n + 11) + 42 * degree + 70
    return flops / dofs_per_triangle(degree)


def main() -> None:
    for precision in SIZES:
        kernels = compile_kernels(
            sys.argv[1:] or ["nvcc", "-fmad=false", "-ftz=true"], precision, (80, 90)
        )
        rows = []
        for degree in range(1, 9):
            threads, shared = block_shape(degree, precision)
            registers = [kernels[a, degree].registers for a in (80, 90)]
            moved, flops = bytes_per_dof(degree, precision), flops_per_dof(degree)
            bounds = [min(c.bandwidth / moved, c.flops[precision] / flops) for c in CARDS]
            filled = f"{occupancy(threads, shared, registers[0]):.0%}"
            rows.append(
                [
                    degree,
                    threads,
                    "{} / {}".format(*registers),
                    shared / 1024,
                    filled,
                    moved,
                    flops,
                    *bounds,
                ]
            )
        heads = ["P", "Threads", "Registers, sm_80 / sm_90", "Shared KiB", "Occupancy, A100"]
        heads += ["Bytes a DoF", "Flops a DoF", *(card.name for card in CARDS)]
        print(f"A model, in {precision} precision; the last columns are bounds in DoF/s.\n")
        print(table(heads, rows))


if __name__ == "__main__":
    main()
