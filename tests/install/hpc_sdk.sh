#!/bin/bash
# Lays out the toolkit as NVIDIA's HPC SDK does, with cuBLAS apart from the rest, and builds the one
# file that needs it. The arguments are nvcc and the project's folder.
set -euo pipefail
# The nvcc on the path may be a script that calls the real one, which knows where it lies.
here=$("$1" --dryrun -E -x cu /dev/null 2>&1 | sed -n 's/^#\$ _HERE_=//p')
toolkit=$(dirname "$(readlink -f "$here")")
release=$("$1" --version | sed -nE 's/.*release ([0-9]+\.[0-9]+).*/\1/p')
[[ -e $toolkit/include/cublas_v2.h && -d $toolkit/nvvm ]] || exit 77 # it is laid out otherwise
sdk=$(mktemp -d)
trap 'rm -rf "$sdk"' EXIT
cuda=$sdk/cuda/$release math=$sdk/math_libs/$release
target=targets/$(basename "$(echo "$toolkit"/targets/*-linux)")

mkdir -p "$cuda"/{bin,include,lib64,"$target"} "$math"/{include,lib64}
for folder in bin include lib64; do
  ln -s "$toolkit/$folder"/* "$cuda/$folder"
done
ln -s "$toolkit/nvvm" "$cuda"
ln -s ../../include "$cuda/$target/include"
ln -s ../../lib64 "$cuda/$target/lib"
cp --remove-destination "$toolkit/bin/nvcc" "$cuda/bin" # it looks for the rest beside itself
mv "$cuda"/include/cublas* "$math/include"
mv "$cuda"/lib64/libcublas* "$math/lib64"

configure() {
  cmake -S "$2" -B "$sdk/build" -G "Unix Makefiles" -DCMAKE_CUDA_COMPILER="$cuda/bin/nvcc" \
    -DCMAKE_CUDA_ARCHITECTURES=80 -DDUALCELL_MPI=OFF -DDUALCELL_TESTS=OFF -U 'CUBLAS_*' \
    -DCMAKE_IGNORE_PATH="/usr/local/include;$toolkit/include;$toolkit/lib;$toolkit/lib64" 2>&1
}
grep -F "CUDA ON" <<<"$(configure "$@")"
make -C "$sdk/build/kernels/cuda" blas.c.o
grep -aqF "$math/lib64" "$sdk/build/kernels/cuda/CMakeFiles/dc_cuda.dir/blas.c.o"

rm -r "$math"
without=$(configure "$@")
grep -F "does without cuBLAS" <<<"$without"
grep -F "CUDA ON" <<<"$without"
make -C "$sdk/build/kernels/cuda" algebra.c.o
