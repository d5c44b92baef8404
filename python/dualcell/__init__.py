"""Electromagnetic and acoustic waves in 2D and 3D, by the dual cell method. See docs/python.md."""

from dualcell._library import CaseError, ResultWarning, SolverError
from dualcell.case import (
    Bands,
    Case,
    Flux,
    Gradients,
    Maps,
    Mesh,
    Modes,
    Output,
    Pml,
    Range,
    Resonances,
    Revolve,
    Scattering,
    Source,
    Symmetry,
    Time,
    Wall,
)
from dualcell.components import from_gdsfactory
from dualcell.fit import PoleFit, fit_poles
from dualcell.layout import shapes_from_gds, shapes_from_shapely
from dualcell.materials import Debye, Material, Pole, Weight
from dualcell.meshes import ArrayMesh
from dualcell.objective import Objective
from dualcell.ports import Beam, Port
from dualcell.results import Result, load
from dualcell.shapes import Disk, Geometry, Path, Polygon, Rectangle, Repeat, Ring, Shape, Slab
from dualcell.simulation import Simulation, bands, eigs, info, modes, run
from dualcell.tables import read_nk

__all__ = [
    "ArrayMesh", "Bands", "Beam", "Case", "CaseError", "Debye", "Disk", "Flux", "Geometry", "Maps",
    "Material", "Mesh", "Modes", "Output", "Path", "Pml", "Pole", "PoleFit", "Polygon", "Port",
    "Range", "Rectangle", "Repeat", "Resonances", "Result", "ResultWarning", "Revolve", "Ring",
    "Scattering", "Shape", "Simulation", "SolverError", "Source", "Symmetry", "Time", "Wall",
    "Weight", "bands", "eigs", "fit_poles", "from_gdsfactory", "info", "load", "modes",
    "read_nk", "run", "shapes_from_gds", "shapes_from_shapely", "Gradients", "Objective",
    "Slab",
]  # fmt: skip
