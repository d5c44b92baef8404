"""A real function of S, with its gradient, for an optimiser."""

import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, SupportsFloat

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from dualcell._library import CaseError
from dualcell._records import plain
from dualcell.case import Case
from dualcell.simulation import run


class Objective:
    """Gives `scipy.optimize.minimize(objective, objective.start, jac=True)` what it needs.

    The variables are the constants that the case lists under `gradients`. `function` gets S as
    `Result.s` has it, but only the entries that have gradients. Each evaluation joins `history`,
    and the `journal` file if there is one. What that file has is not run again, so the same script
    goes on after an interruption. `options` are those of `run`.
    """

    def __init__(
        self,
        case: Case,
        function: Callable[[xr.DataArray], SupportsFloat],
        journal: str | os.PathLike[str] | None = None,
        **options: Any,
    ) -> None:
        asked = plain(case.gradients)
        if not asked:
            raise CaseError("an objective needs variables: list constants under 'gradients'")
        self.case, self.function, self.options = case, function, options
        self.names: list[str] = list(asked["by"] if isinstance(asked, dict) else asked)
        self.history: list[dict[str, Any]] = []
        self._journal = None if journal is None else Path(journal)
        self._known: list[dict[str, Any]] = []
        if self._journal and self._journal.exists():
            self._known = json.loads(self._journal.read_text())

    @property
    def start(self) -> NDArray[np.float64]:
        """The variables as the case has them, where they must be plain numbers."""
        constants = plain(self.case.constants)
        return np.array([constants[name] for name in self.names], float)

    def case_at(self, x: ArrayLike) -> Case:
        """The case with these values of the variables."""
        values = zip(self.names, np.asarray(x, float).tolist(), strict=True)
        return self.case.changed({f"constants.{name}": value for name, value in values})

    def _evaluate(self, x: ArrayLike) -> dict[str, Any]:
        result = run(self.case_at(x), **self.options)
        slopes = result.gradients
        s = result.s.sel(port_out=slopes.port_out, port_in=slopes.port_in)
        s = s.where(slopes.isel(constant=0, drop=True).notnull())

        def derivative(slope: NDArray[np.complex128]) -> float:
            step = 1e-6 / (np.nanmax(abs(slope)) or 1)
            above, below = (float(self.function(s + d * slope)) for d in (step, -step))
            return float((above - below) / (2 * step))

        gradient = [derivative(slope) for slope in slopes.values]
        value = float(self.function(s))
        if not np.isfinite([value, *gradient]).all():
            raise ValueError(
                "the function is not finite: use only entries of S that have gradients"
            )
        return {"value": value, "gradient": gradient}

    def __call__(self, x: ArrayLike) -> tuple[float, NDArray[np.float64]]:
        constants = dict(zip(self.names, np.asarray(x, float).tolist(), strict=True))
        row = next((row for row in self._known if row["constants"] == constants), None)
        if row is None:
            row = {"constants": constants} | self._evaluate(x)
            self._known.append(row)
            if self._journal:
                draft = self._journal.with_name(self._journal.name + ".part")
                draft.write_text(json.dumps(self._known))
                draft.replace(self._journal)
        self.history.append(row)
        return row["value"], np.array(row["gradient"])
