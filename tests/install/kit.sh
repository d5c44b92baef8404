#!/bin/bash
# Carries build-kit and the tracked files to another folder, which has no build, and rehearses there.
# Then takes things away, one by one.
set -euo pipefail
root=$(dirname "$(readlink -f "$0")")/../..
folder=$(mktemp -d --suffix=" with spaces")
trap 'rm -rf "$folder"' EXIT
(cd "$root" && git ls-files -z | xargs -0 cp --parents -t "$folder" && cp -r build-kit "$folder")
cd "$folder"
unset LD_LIBRARY_PATH DUALCELL_BUILD DUALCELL_PERF_OUTPUT
report=output/perf/gpu/report.md
gpu() { /usr/bin/python3 -S -B perf/gpu.py "$@"; } # with nothing but the standard library
says() { grep -qF -- "$1" "$report" || { echo "kit.sh: the report lacks '$1'" >&2 && exit 1; }; }
fails() { if gpu "$@" >/dev/null 2>&1; then echo "kit.sh: '$*' did not fail" >&2 && exit 1; fi; }

gpu --rehearse
says "libraries come from the kit"
says "| pulse | stand-in | tuned |"
says "| resonator | cpu | tuned |"
for name in pulse resonator add-drop; do # The emulator and the CPU end with the same energy.
  grep -F "| $name |" "$report" |
    awk '{ e[NR] = $(NF - 1) } END { exit !(NR == 2 && e[1] > 0 && (e[1] / e[2] - 1)^2 < 1e-18) }'
done

cp build-unpacked/bin/libdc_cuda.so packed.so
gpu --rebuild 1
if cmp -s packed.so build-unpacked/bin/libdc_cuda.so; then exit 1; fi

fails --rehearse --limit 0.001 tests system
says "the limit of 0.001 s"
says "## system"

if ! command -v nvidia-smi >/dev/null; then
  build-unpacked/bin/dualcell info cases/l-shape.yaml --backend cuda >refusal 2>&1 || true
  grep -F "no NVIDIA driver" refusal
  fails
  says "Not run. There is no NVIDIA driver"
  says "## sanitizers"
fi

PATH=/usr/bin:/bin CUDA_HOME=/nowhere fails --rebuild 4 ncu
[[ -e /usr/bin/nvcc ]] || says "Not run. nvcc is missing"
[[ -e /usr/bin/ncu ]] || says "Not run. ncu is missing"

truncate -s 1000000 build-kit/gmsh.tar.xz
fails --rehearse cases
says "gmsh.tar.xz is damaged"
rm build-kit/gmsh.tar.xz
fails --rehearse cases speed
says "Not run. The kit lacks $folder/build-kit/gmsh.tar.xz"
says "| 4 | double | tuned |"
