#!/usr/bin/env python3
"""Packs build-kit, for `dev kit`. perf/gpu.py unpacks it with this, and rebuilds its kernels."""

from __future__ import annotations

import lzma
import re
import shutil
import subprocess
import sys
import tarfile
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from common import BUILD, ROOT, SIZES

PACKED = ROOT / "build-kit"
UNPACKED = ROOT / "build-unpacked"
ARCHIVES = ("programs", "gmsh")
MOST_BYTES = 62 << 20  # with the tracked files
MESHER = "dualcell-helpers/dualcell-mesher"

# These come from the other machine, whose own loader must match them.
SYSTEM = re.compile(r"(ld-linux.*|lib(c|m|mvec|dl|rt|util|pthread|resolv|stdc\+\+|gcc_s))\.so.*")


def libraries_of(programs: Iterable[Path]) -> dict[str, Path]:
    """Each library that they load, but for the system's. One that is not found has no folder."""
    command = ["ldd", *map(str, programs)]
    listing = subprocess.run(command, stdout=subprocess.PIPE, text=True).stdout
    return {
        name: Path(path or name)
        for name, path in re.findall(r"(\S+) => (?:not found|(.*) \(0x)", listing)
        if not SYSTEM.fullmatch(name)
    }


def write_archive(name: str, files: Mapping[str, Path]) -> None:
    """A file that is given twice becomes a hard link."""
    filters = [
        {"id": lzma.FILTER_X86},
        {"id": lzma.FILTER_LZMA2, "preset": 1, "dict_size": 1 << 24},
    ]
    with (
        lzma.open(PACKED / f"{name}.tar.xz", "wb", filters=filters) as stream,
        tarfile.open(fileobj=stream, mode="w|") as archive,
    ):
        first: dict[Path, str] = {}
        for place, path in files.items():
            source = path.resolve()
            entry = tarfile.TarInfo(place)
            entry.mode = 0o755
            if first.setdefault(source, place) != place:
                entry.type, entry.linkname = tarfile.LNKTYPE, first[source]
                archive.addfile(entry)
                continue
            entry.size = source.stat().st_size
            with source.open("rb") as data:
                archive.addfile(entry, data)


def pack() -> None:
    linked = BUILD / "kit"
    programs = sorted(
        path for path in (linked / "bin").iterdir() if not path.suffix and path.is_file()
    )
    *objects, stand_in = map(Path, filter(None, (linked / "carried.txt").read_text().splitlines()))
    own = {f"{folder}/{path.name}": path for path in programs for folder in ("bin", "emulated")}
    own |= {
        f"{folder}/libdc_cuda.so": linked / folder / "libdc_cuda.so"
        for folder in ("bin", "emulated")
    }
    for path in objects:  # CMake names an object's folder after its target
        general = path.name in ("sweeps.cu.o", "columns.cu.o")
        own[f"objects/{path.parent.with_suffix('.o').name if general else path.name}"] = path
    needed = libraries_of([*programs, stand_in]) | {stand_in.name: stand_in}
    del needed["libdc_cuda.so"]
    own |= {f"lib/{name}": path for name, path in needed.items()}
    gmsh = {f"{folder}/{MESHER}": linked / "bin" / MESHER for folder in ("bin", "emulated")}
    for name, path in libraries_of([linked / "bin" / MESHER]).items():
        if name not in needed:
            gmsh[f"lib/{name}"] = path
    shutil.rmtree(PACKED, ignore_errors=True)
    PACKED.mkdir()
    with ThreadPoolExecutor() as pool:
        list(pool.map(write_archive, ARCHIVES, (own, gmsh)))
    check_size()


def check_size() -> None:
    """Outside a git checkout, only the kit itself is counted."""
    kit = sum(path.stat().st_size for path in PACKED.iterdir())
    names = []
    if (ROOT / ".git").exists():
        names = subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT, text=True).split("\0")
    whole = kit + sum((ROOT / name).stat().st_size for name in names if (ROOT / name).is_file())
    print(f"{PACKED} has {kit / 2**20:.1f} MiB, and {whole / 2**20:.1f} with the tracked files.")
    if whole > MOST_BYTES:
        sys.exit(f"That is over {MOST_BYTES >> 20} MiB. Tune fewer degrees: DUALCELL_DEGREES=4,5.")


def unpack_archive(name: str) -> str:
    """Says what is wrong, if anything. A rebuilt back end stays until the kit itself changes."""
    path, stamp = PACKED / f"{name}.tar.xz", UNPACKED / f"{name}.stamp"
    if not path.exists():
        return f"The kit lacks {path}: make it with ./dev kit, and carry all of build-kit here."
    with path.open("rb") as packed:  # xz ends with a checksum of all its data
        packed.seek(max(0, path.stat().st_size - 64))
        ending = packed.read()
    if stamp.exists() and stamp.read_bytes() == ending:
        return ""
    stamp.unlink(missing_ok=True)
    try:
        with tarfile.open(path, "r|xz") as archive:
            for entry in archive:
                (UNPACKED / entry.name).unlink(missing_ok=True)
                archive.extract(entry, UNPACKED)
    except (tarfile.TarError, EOFError, lzma.LZMAError) as error:
        return f"{path} is damaged ({error}): carry it here again."
    stamp.write_bytes(ending)
    return ""


def unpack() -> dict[str, str]:
    """What is wrong with each archive, or nothing."""
    for folder in "lib", "bin", "emulated":
        (UNPACKED / folder).mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor() as pool:
        return dict(zip(ARCHIVES, pool.map(unpack_archive, ARCHIVES), strict=True))


def rebuild_commands(
    nvcc: str, architecture: str, parts: list[str]
) -> tuple[list[list[str]], list[str]]:
    """The compilations, and then the link, of a back end that has only these degrees tuned.

    Other degrees' objects could disagree with a changed block shape. The general kernel does not,
    and is compiled only if it is among the parts. The flags are as in kernels/cuda/CMakeLists.txt.
    """
    source, carried, made = ROOT / "kernels" / "cuda", UNPACKED / "objects", UNPACKED / "rebuilt"
    shutil.rmtree(made, ignore_errors=True)
    made.mkdir()
    prisms = [part[1:] for part in parts if part.startswith("p")]
    parts = [part for part in parts if not part.startswith("p")]
    kernels = [(p, levelled) for levelled in (1, 0) for p in parts if (p, levelled) != ("0", 1)]
    tuned = " ".join(f"X({p}, {levelled}, name)" for p, levelled in kernels if p != "general")
    tuned_prisms = " ".join(f"X({degree}, name)" for degree in prisms)
    (made / "tuned_degrees.h").write_text(
        f"#define DC_TUNED_ON_GPUS(X, name) {tuned}\n"
        f"#define DC_TUNED_ON_PRISMS(X, name) {tuned_prisms}\n"
        "enum { DC_LAST_PRISM_DEGREE = 4 };\n"
    )
    common = [nvcc, f"-arch=sm_{architecture}", "-Xcompiler=-fPIC,-fvisibility=hidden"]
    compiler = [
        *common,
        "-c",
        "-O2",
        "-DNDEBUG",
        "-D_GNU_SOURCE",
        f"-I{source.parent}",
        f"-I{made}",
    ]
    commands = []
    units = [(f"columns_{degree}", "columns.cu", [f"-DDC_DEGREE={degree}"]) for degree in prisms]
    for part, levelled in [*kernels, ("passes", 0), ("passes", 1)]:
        flags = [f"-DLEVELLED={levelled}", *([f"-DDC_DEGREE={part}"] if part.isdigit() else [])]
        units.append(
            (f"{part}_{levelled}", "passes.cu" if part == "passes" else "sweeps.cu", flags)
        )
    for unit, file_name, flags in units:
        for precision, size in SIZES.items():
            name = f"dc_cuda_{precision}_{unit}"
            command = [*compiler, "-std=c++17", "-fmad=false", "-ftz=true", "-Xptxas=-v", *flags]
            command += [f"-DDC_KERNELS={name}", f"-DDC_REAL_BYTES={size}"]
            commands.append([*command, str(source / file_name), "-o", str(made / f"{name}.o")])
    with_blas = ["-DDC_WITH_CUBLAS"] if (carried / "blas.c.o").exists() else []
    for file in sorted(source.glob("*.c")):
        if file.name != "blas.c":  # it needs cuBLAS's header
            command = [*compiler, *with_blas, '-DDC_BACKEND_NAME="cuda"', str(file)]
            commands.append([*command, "-o", str(made / f"{file.name}.o")])
    objects = {path.name: str(path) for path in carried.glob("*.o")}
    objects |= {Path(command[-1]).name: command[-1] for command in commands}
    link = [*common, "-shared", *objects.values(), str(carried / "libdc_base.a"), "-lgomp"]
    link += ["-Xlinker=--exclude-libs=ALL,-z,defs", "-o", str(made / "libdc_cuda.so")]
    return commands, link


if __name__ == "__main__":
    pack()
