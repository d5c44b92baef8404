"""Meshes from NumPy arrays and from meshio."""

import ctypes
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dualcell._library import CaseError, Group, MeshArrays, call

ORDERS = {(order + 1) * (order + 2) // 2: order for order in range(1, 6)}  # by number of nodes


def indices(values: ArrayLike, what: str) -> NDArray[np.int32]:
    array = np.asarray(values)
    if array.size and (array.dtype.kind not in "iu" or np.abs(array).max() >= 2**31):
        raise CaseError(f"{what} must be integers below 2^31: for a mask, use numpy.flatnonzero")
    return np.ascontiguousarray(array, np.int32)


def gmsh_places(order: int) -> list[tuple[int, int]]:
    """The (i, j) of a triangle's nodes as Gmsh lists them: corners, sides, then the inside."""
    if order <= 0:
        return [(0, 0)] if order == 0 else []
    steps = range(1, order)
    sides = [(k, 0) for k in steps] + [(order - k, k) for k in steps]
    sides += [(0, order - k) for k in steps]
    inside = [(i + 1, j + 1) for i, j in gmsh_places(order - 3)]
    return [(0, 0), (order, 0), (0, order), *sides, *inside]


@dataclass(eq=False)
class ArrayMesh:
    """nodes[n, 2] and triangles[m, 3]; curved ones list their nodes as dualcell.h says.

    A surface is a list of triangles, and a curve a list of pairs of nodes. All count from 0.
    The heights `z` extrude it, with layers of `z_size` and `z_degree`.
    """

    nodes: ArrayLike
    triangles: ArrayLike
    surfaces: Mapping[str, ArrayLike] = field(default_factory=dict)
    curves: Mapping[str, ArrayLike] = field(default_factory=dict)
    z: Sequence[float] | None = None
    z_size: float | None = None
    z_degree: int | None = None

    @classmethod
    def from_meshio(cls, mesh: Any) -> "ArrayMesh":
        """Its groups are Gmsh's physical ones, and the cell sets."""
        if mesh.points.shape[1] > 2 and np.ptp(mesh.points[:, 2]) > 1e-9 * np.ptp(
            mesh.points[:, 0]
        ):
            raise CaseError("the mesh is not flat in z: move it into the xy plane")
        names = {
            tuple(entry[:2]): name  # Gmsh's entries are a tag and a dimension.
            for name, entry in ((name, np.ravel(data)) for name, data in mesh.field_data.items())
        }
        blocks: list[Any] = []
        groups: dict[int, dict[str, list[Any]]] = {1: {}, 2: {}}
        for k, block in enumerate(mesh.cells):
            if block.type.startswith("triangle"):
                members = sum(map(len, blocks)) + np.arange(len(block.data))
                blocks.append(block.data)
            elif block.type.startswith("line"):
                members = block.data[:, :2]
            elif block.type == "vertex":
                continue
            else:
                raise CaseError(f"the mesh has cells of type {block.type}: use only triangles")
            chosen = {n: s[k] for n, s in mesh.cell_sets.items() if not n.startswith("gmsh:")}
            if "gmsh:physical" in mesh.cell_data:
                tags = mesh.cell_data["gmsh:physical"][k]
                for tag in np.unique(tags[tags > 0]):
                    chosen[names.get((tag, block.dim), str(tag))] = tags == tag
            for name, which in chosen.items():
                if which is not None and len(which):
                    groups[block.dim].setdefault(name, []).append(members[which])
        if len({block.shape[1] for block in blocks}) != 1:
            raise CaseError("the mesh needs triangles, and all of one order")
        places = gmsh_places(ORDERS.get(blocks[0].shape[1], 0))
        if len(places) != blocks[0].shape[1]:
            raise CaseError("the mesh's triangles must be complete, and of order 1 to 5")
        columns = sorted(range(len(places)), key=lambda k: places[k][::-1])
        curves, surfaces = ({n: np.concatenate(p) for n, p in groups[d].items()} for d in (1, 2))
        return cls(mesh.points[:, :2], np.concatenate(blocks)[:, columns], surfaces, curves)

    def _layer_keys(self) -> dict[str, Any]:
        keys = {"z": self.z, "z_size": self.z_size, "z_degree": self.z_degree}
        return {key: value for key, value in keys.items() if value is not None}

    def _give_to(self, case: ctypes.c_void_p) -> None:
        nodes = np.ascontiguousarray(self.nodes, np.float64)
        triangles = indices(self.triangles, "the triangles")
        if nodes.shape[1:] != (2,) or triangles.ndim != 2 or triangles.shape[1] not in ORDERS:
            raise CaseError("a mesh needs nodes[n, 2] and triangles[m, 3]: reshape the arrays")
        groups, arrays = [], []
        for dimension, shape, named in (2, (), self.surfaces), (1, (2,), self.curves):
            for name, values in named.items():
                members = indices(values, f"the members of '{name}'")
                if members.ndim == 0 or (members.size and members.shape[1:] != shape):
                    raise CaseError(f"'{name}': give a surface as triangles[k], a curve as [k, 2]")
                arrays.append(members)  # which must outlive the call
                groups.append(Group(name.encode(), dimension, len(members), members.ctypes.data))
        mesh = MeshArrays(
            len(nodes),
            nodes.ctypes.data,
            len(triangles),
            triangles.ctypes.data,
            ORDERS[triangles.shape[1]],
            len(groups),
            (Group * len(groups))(*groups),
        )
        call("case_set_mesh", case, ctypes.byref(mesh))
