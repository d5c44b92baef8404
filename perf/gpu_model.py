#!/usr/bin/env python3
"""What the CUDA kernels need, from ptxas, and the speed that would follow. Needs no GPU.

It reads the PTX that `./dev build` has kept.
"""

import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

from common import BUILD, SIZES, bytes_per_dof, dofs_per_triangle, require, table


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


def kept_ptx(precision: str, part: str, levelled: bool, architecture: int) -> Path | None:
    """That of the latest architecture, up to this one. A part is as in 4, p3 or passes."""
    files = {}
    name = f"columns_{part[1:]}" if part[1:].isdigit() else f"{part}_{levelled:d}"
    folder = BUILD / "kernels" / "cuda" / f"dc_cuda_{precision}_{name}"
    for path in folder.glob("*.ptx"):
        target = re.search(r"^\.target sm_(\d+)", path.read_text(), re.MULTILINE)
        if target and int(target[1]) <= architecture:
            files[int(target[1]), path.stat().st_mtime] = path
    return files[max(files)] if files else None


def assemble(precision: str, part: str, levelled: bool, architecture: int) -> dict[str, Kernel]:
    """By the names 'sweep', 'response', 'extra', 'deep' and 'fan'; in 3D 'column' and 'extra',
    which is then that of sound."""
    ptx = kept_ptx(precision, part, levelled, architecture)
    nvcc = re.search(
        r"^CMAKE_CUDA_COMPILER:\w+=(.*)", (BUILD / "CMakeCache.txt").read_text(), re.MULTILINE
    )
    require(ptx and nvcc, f"the build has the CUDA kernels '{part}' for sm_{architecture}")
    assert nvcc
    command = [nvcc[1], f"-arch=sm_{architecture}", "-fmad=false", "-Xptxas=-v", "--cubin"]
    report = subprocess.run(
        [*command, "-o", "/dev/null", str(ptx)], check=True, capture_output=True, text=True
    ).stderr
    pattern = (
        r"entry function '\w*?(sweep|response|deep|fan|column)_kernel(?:ILi\d+E(Lb1)?)?"
        r".*?(\d+) bytes stack frame, (\d+) bytes spill stores, (\d+) bytes spill loads"
        r".*?Used (\d+) registers"
    )
    return {
        "extra" if extra else kind: Kernel(int(registers), int(stack), int(stores) + int(loads))
        for kind, extra, stack, stores, loads, registers in re.findall(pattern, report, re.DOTALL)
    }


def block_shape(degree: int, precision: str) -> tuple[int, int]:
    """Threads and shared bytes, as in kernels/cuda/shape.h."""
    n, lanes = degree + 1, 32
    lane_bytes = (12 * n * (n | 1) + 3 * n * (degree | 1) + 17) * SIZES[precision]
    while lanes * lane_bytes > 54 * 1024:
        lanes //= 2
    return 3 * n * lanes, lanes * lane_bytes


def occupancy(threads: int, shared: int, registers: int) -> float:
    """Of an A100's 64 warps, with its 164 KiB and 65,536 registers."""
    warps = -(-threads // 32)
    by_registers = 4 * (16384 // (32 * 8 * -(-registers // 8))) // warps
    return min(32, 64 // warps, 164 * 1024 // (shared + 1024), by_registers) * warps / 64


def operations_per_dof(degree: int, precision: str) -> float:
    """Arithmetic instructions, of which an addition costs as much as a multiply-add.

    A warp issues them for its idle threads too. Beside the four passes, the node updates and the
    projection take about 14n + 12. That is within 5% of what the sm_80 machine code issues.
    """
    n, threads = degree + 1, block_shape(degree, precision)[0]
    derivative, reflection = n * degree, (n // 2) * (2 * n - n // 2)
    in_thread = 4 * (derivative + reflection) + 14 * n + 12
    lanes = threads // (3 * n)
    return in_thread * 32 * -(-threads // 32) / (lanes * dofs_per_triangle(degree))


def main() -> None:
    for precision in SIZES:
        rows = []
        for degree in range(1, 9):
            threads, shared = block_shape(degree, precision)
            plain, levelled = (assemble(precision, str(degree), s, 80) for s in (False, True))
            kernels = plain["sweep"], levelled["sweep"], levelled["extra"]
            registers = " / ".join(str(kernel.registers) for kernel in kernels)
            filled = " / ".join(f"{occupancy(threads, shared, k.registers):.0%}" for k in kernels)
            moved, work = bytes_per_dof(degree, precision), operations_per_dof(degree, precision)
            bounds = [min(c.bandwidth / moved, c.flops[precision] / 2 / work) for c in CARDS]
            rows.append([degree, threads, registers, shared / 1024, filled, moved, work, *bounds])
        heads = ["P", "Threads", "Registers", "Shared KiB", "Occupancy", "Bytes a DoF"]
        heads += ["Operations a DoF", *(card.name for card in CARDS)]
        print(f"A model, in {precision} precision; the last columns are bounds in DoF/s.\n")
        print(table(heads, rows))


if __name__ == "__main__":
    main()
