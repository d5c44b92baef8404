"""A case and its parts. The fields are the keys of docs/case-file.md."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from dualcell._description import read_by_library
from dualcell._drawing import draw_layout
from dualcell._library import CaseError
from dualcell._records import Formula, Number, Point, Record, plain
from dualcell.materials import Material
from dualcell.meshes import ArrayMesh
from dualcell.ports import Port
from dualcell.shapes import Geometry, Repeat
from dualcell.simulation import Simulation


@dataclass
class Range(Record):
    """Evenly spaced values, with both ends."""

    from_: Number | None = None
    to: Number | None = None
    count: int | str | None = None


Band = Range | Sequence[Number]
Plane = Mapping[str, Number]  # as in {"z": 0.3}


@dataclass
class Mesh(Record):
    """A .geo or .msh file, or only the size for a geometry. `define` sets a script's constants.

    The heights `z` extrude a file's mesh. `z_size` and `z_degree` are those of the layers in 3D.
    """

    file: str | None = None
    size: Number | None = None
    order: int | None = None
    define: Mapping[str, Number] | None = None
    z: Sequence[Number] | None = None
    z_size: Number | None = None
    z_degree: int | str | None = None


@dataclass
class Wall(Record):
    """A wall that absorbs, by its impedance or by its share at normal incidence.

    A map of shares by frequency is a catalogue's, which is for random incidence.
    """

    impedance: Number | None = None
    absorption: Number | Mapping[Number, Number] | None = None


@dataclass
class Pml(Record):
    """The absorbing layers."""

    thickness: Number | None = None
    layers: int | None = None
    reflection: Number | None = None
    backing: bool | None = None


@dataclass
class Source(Record):
    """A current. As functions, the signal takes t, and the profile x, y and in 3D z.

    `repeat` makes an array of it, whose elements each have a `delay`, or meet at a `focus`.
    In 3D it may lie on a `plane`, as in {"z": 0.3}, and a line or a region may have heights `z`.
    """

    field: str | None = None
    signal: Formula | None = None
    point: Point | None = None
    curve: str | int | None = None
    line: Sequence[Point] | None = None
    region: str | int | None = None
    profile: Formula | None = None
    extend: bool | None = None
    repeat: Repeat | None = None
    delay: Formula | Sequence[Number] | None = None
    focus: Point | None = None
    plane: Plane | None = None
    z: Sequence[Number] | None = None


@dataclass
class Flux(Record):
    """The spectrum of the power through a curve or a line, or out of a box with two corners.

    In 3D it may be through a level `plane`, and a line may have heights `z`.
    """

    direction: str | None = None
    curve: str | int | None = None
    line: Sequence[Point] | None = None
    frequencies: Band | None = None
    wavelengths: Band | None = None
    box: Sequence[Point] | None = None
    plane: Plane | None = None
    z: Sequence[Number] | None = None


@dataclass
class Scattering(Record):
    """A plane wave, the number of angles of the far field, and the tilt on a periodic row.

    In 3D, `polarisation` is E's direction in the plane: "x", "y" or an angle.
    """

    direction: Number | None = None
    far_field: int | None = None
    angle: Number | None = None
    polarisation: Number | None = None


@dataclass
class Maps(Record):
    """Where in the band the whole field is wanted. `show` is "real", "magnitude" or "dB".

    In 3D, the pictures show a `plane`, or the upright one through a `line`.
    """

    frequencies: Band | None = None
    wavelengths: Band | None = None
    show: str | None = None
    plane: Plane | None = None
    line: Sequence[Point] | None = None
    z: Sequence[Number] | None = None


@dataclass
class Gradients(Record):
    """The constants `by` which S is differentiated, and the entries `of` it, such as "out,in"."""

    by: Sequence[str] | None = None
    of: Sequence[str] | None = None


@dataclass
class Resonances(Record):
    """The fit of a probe's signal after a time, between two frequencies."""

    probe: str | None = None
    from_: Number | None = None
    to: Number | None = None
    after: Number | None = None


@dataclass
class Bands(Record):
    """`count` bands along a path of wave vectors, with `points` on each leg.

    They are the lowest, or those `near` a frequency. `light_line` is a cladding's index.
    """

    path: Sequence[Point] | None = None
    points: int | None = None
    count: int | None = None
    near: Number | None = None
    light_line: Number | None = None


@dataclass
class Modes(Record):
    """`count` modes of a cross-section, perhaps `near` an index, or in a `bend` of this radius."""

    count: int | None = None
    near: Number | None = None
    bend: Number | None = None


@dataclass
class Revolve(Record):
    """Turns the drawing about the x axis, for fields that go as exp(imφ)."""

    m: int | str | None = None


@dataclass
class Symmetry(Record):
    """The wall that each mirror through the box's middle is, by its normal."""

    x: str | None = None
    y: str | None = None
    z: str | None = None


@dataclass
class Time(Record):
    """The end, which may be "auto", and the steps."""

    end: Number | None = None
    step: Number | None = None
    scheme: str | None = None
    tolerance: Number | None = None
    check: bool | None = None


@dataclass
class Output(Record):
    """Snapshots and checkpoints, for a run that is given a folder. 3D pictures show `slices`."""

    every: Number | None = None
    times: Sequence[Number] | None = None
    formats: Sequence[str] | None = None
    compact: bool | None = None
    checkpoint: Number | None = None
    slices: Sequence[Plane] | None = None


@dataclass
class Case(Record):
    """A whole problem. As functions, `initial` takes x, y and in 3D z, and `exact` also t."""

    physics: str | None = None
    unit: str | None = None
    constants: Mapping[str, Number] | None = None
    wavelengths: Band | None = None
    frequencies: Band | None = None
    accuracy: Number | None = None
    degree: int | str | None = None
    precision: str | None = None
    geometry: Geometry | None = None
    mesh: str | Mesh | ArrayMesh | None = None
    materials: Mapping[str, Material | str] | None = None
    boundaries: Mapping[str, str | Wall] | None = None
    pml: Pml | None = None
    bloch: Point | None = None
    initial: Mapping[str, Formula] | None = None
    exact: Mapping[str, Formula] | None = None
    sources: Sequence[Source] | None = None
    ports: Mapping[str, Port] | None = None
    excite: str | Sequence[str] | None = None
    scattering: Scattering | None = None
    time: Time | None = None
    probes: Mapping[str, Point] | None = None
    fluxes: Mapping[str, Flux] | None = None
    maps: Maps | None = None
    emission: bool | None = None
    far_field: int | str | None = None
    reverberation: bool | None = None
    resonances: Resonances | None = None
    bands: Bands | None = None
    modes: Modes | None = None
    revolve: Revolve | None = None
    symmetry: Symmetry | None = None
    output: Output | None = None
    solver: str | None = None
    gradients: Sequence[str] | Gradients | None = None

    @classmethod
    def from_yaml(cls, text: str) -> "Case":
        """From the text of a case file."""
        return cls.from_dict(read_by_library("case_parse", text.encode()))

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "Case":
        """From a file. The path of its mesh is made absolute, so that the case runs anywhere."""
        tree, folder = read_by_library("case_read", os.fsencode(path)), Path(path).absolute().parent
        try:
            case = cls.from_dict(tree)
        except CaseError as error:
            raise CaseError(f"{path}: {error}") from None
        if isinstance(case.mesh, str):
            case.mesh = str(folder / case.mesh)
        elif isinstance(case.mesh, Mesh) and case.mesh.file:
            case.mesh.file = str(folder / case.mesh.file)
        return case

    def to_yaml(self) -> str:
        """The text of a case file."""
        try:
            data = self.to_dict()
            return yaml.safe_dump(
                data, sort_keys=False, allow_unicode=True, default_flow_style=None
            )
        except yaml.YAMLError:
            raise CaseError("YAML cannot hold functions or array meshes: use to_dict") from None

    def changed(self, paths: Mapping[str, Any] | None = None, /, **keys: Any) -> "Case":
        """A copy, as in case.changed({"constants.gap": 0.2}, degree=5). None removes a key."""
        data = self.to_dict()
        for path, value in {**(paths or {}), **keys}.items():
            node: Any = data
            *parents, last = path.split(".")
            try:
                if parents == ["mesh"] and isinstance(data.get("mesh"), str):
                    data["mesh"] = {"file": data["mesh"]}
                for word in parents:
                    node = node[int(word)] if isinstance(node, list) else node.setdefault(word, {})
                place = int(last) if isinstance(node, list) else last
                node[place] = plain(value)
                if value is None:
                    del node[place]
            except (AttributeError, IndexError, TypeError, ValueError):
                raise CaseError(f"'{path}' is no place in this case: check its parts") from None
        return Case.from_dict(data)

    def plot(self, ax: Any = None) -> Any:
        """Draws the mesh, materials, PML, sources and monitors on Matplotlib's axes, from above."""
        with Simulation(self) as simulation:
            return draw_layout(simulation.layout(), self.unit, ax)
