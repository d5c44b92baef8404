"""Holds ptxas to no spills and no stack. The arguments are those of perf/gpu_model.py."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "perf"))
from gpu_model import compile_kernels  # noqa: E402

for precision in ("double", "single"):
    kernels = compile_kernels(sys.argv[1:], precision, (80, 90))
    for architecture in (80, 90):
        for degree in range(9):
            kernel = kernels[architecture, degree]
            print(precision, architecture, degree, kernel)
            assert kernel.registers > 0 and kernel.spills == 0 and kernel.stack == 0
