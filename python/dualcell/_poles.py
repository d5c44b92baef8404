"""Finds the passive poles that come nearest to values of n + ik.

Frequencies are shares of the band's highest. A model is a base and rows (a, f0, γ), for
ε = base + Σ a / (f0² - f² - ifγ). With a and γ positive it is passive, whatever else the fit does.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from dualcell._library import Numbers, extra

HIGHEST_POLE = 6.0  # A pole much above the band would shorten the time step.
DAMPINGS = (1e-13, 1e3)  # from no loss at all to a relaxation
STRENGTHS = (1e-20, 1e20)
CANDIDATES = 2  # New poles that are refined in each round, and the evaluations that each gets.
FIRST_EVALUATIONS, LAST_EVALUATIONS = 12, 40
EVENINGS = 2  # More rounds of Lawson's weights made fits of silicon worse.
REACH = 2.5  # The mean misfit of the absorption that one more pole is asked to mend.


class Model(NamedTuple):
    base: float
    poles: Numbers

    def index_at(self, f: Numbers) -> Any:
        a, f0, damping = self.poles.T[:, :, None]
        return np.sqrt(self.base + np.sum(a / (f0**2 - f**2 - 1j * f * damping), axis=0))


@dataclass
class Targets:
    """Values of n + ik at ascending frequencies, each with the errors that count as one.

    `index_error` is absolute. `absorption_error` is that of log(k + `floor`), so k is held to a
    share of itself, down to the floor.
    """

    f: Numbers
    index: Any
    index_error: Numbers
    absorption_error: Numbers
    floor: float

    def misfits(self, index: Any) -> Numbers:
        """By n, k and the absorption, and then by frequency."""
        difference = (index - self.index) / self.index_error
        ratio = (index.imag + self.floor) / (self.index.imag + self.floor)
        return np.stack([difference.real, difference.imag, np.log(ratio) / self.absorption_error])

    def slopes(self, index: Any, changes: Any) -> Numbers:
        """The derivatives of the misfits, with a column for each row of changes in ε."""
        change = changes / (2 * index)
        relative = change.imag / (index.imag + self.floor) / self.absorption_error
        return np.hstack(
            [change.real / self.index_error, change.imag / self.index_error, relative]
        ).T

    def cost(self, model: Model) -> float:
        return float(np.mean(steepened(self.misfits(model.index_at(self.f)))[0] ** 2))

    def within_reach(self, model: Model) -> "Targets":
        """With the floor raised until the model is near. A k that is too weak for any poles to
        follow would otherwise outweigh the index, and the strong absorption too."""
        targets, index = self, model.index_at(self.f)
        while np.mean(targets.misfits(index)[2] ** 4) > REACH**4:
            targets = replace(targets, floor=1.5 * targets.floor)
        return targets

    def least_damping(self, f0: Numbers) -> tuple[Numbers, Numbers]:
        """And its slope. A narrower line so near the band could hide between targets."""
        gaps = np.interp(f0, self.f, np.gradient(self.f))
        outside = f0 - np.clip(f0, self.f[0], self.f[-1])
        least = np.maximum(1.5 * gaps - abs(outside), 0)
        return least, np.where(least > 0, -np.sign(outside), 0.0)


def steepened(misfits: Numbers) -> tuple[Numbers, Numbers]:
    """The misfits in one row, and their slopes. Those of the absorption grow as their cube, since
    plain least squares would give up the band's weak end for a little less ripple elsewhere."""
    growth, slopes = np.ones_like(misfits), np.ones_like(misfits)
    cubic = (misfits[2] / 3) ** 2
    growth[2], slopes[2] = 0.3 + cubic, 0.3 + 3 * cubic
    return (misfits * growth).ravel(), slopes.ravel()


def refined(model: Model, targets: Targets, evaluations: int) -> Model:
    """Moves the base, and each pole's log a, f0 and the log of its γ above the least."""
    f = targets.f

    def model_of(x: Numbers) -> Model:
        log_a, f0, log_damping = x[1:].reshape(-1, 3).T
        damping = np.exp(log_damping) + targets.least_damping(f0)[0]
        return Model(float(x[0]), np.column_stack([np.exp(log_a), f0, damping]))

    def misfits(x: Numbers) -> Numbers:
        return steepened(targets.misfits(model_of(x).index_at(f)))[0]

    def slopes(x: Numbers) -> Numbers:
        trial = model_of(x)
        a, f0, damping = trial.poles.T[:, :, None]
        least, slope = targets.least_damping(f0)
        term = a / (f0**2 - f**2 - 1j * f * damping)
        by_damping = 1j * f * term**2 / a
        by_pole = [term, -2 * f0 * term**2 / a + slope * by_damping, (damping - least) * by_damping]
        changes = np.vstack([np.ones_like(f), np.stack(by_pole, axis=1).reshape(-1, len(f))])
        index = trial.index_at(f)
        return steepened(targets.misfits(index))[1][:, None] * targets.slopes(index, changes)

    a, f0, damping = model.poles.T
    above = np.maximum(damping - targets.least_damping(f0)[0], damping / 10)
    start = np.r_[model.base, np.column_stack([np.log(a), f0, np.log(above)]).ravel()]
    low = np.r_[1, np.tile([np.log(STRENGTHS[0]), 0, np.log(DAMPINGS[0])], len(a))]
    high = np.r_[np.inf, np.tile([np.log(STRENGTHS[1]), HIGHEST_POLE, np.log(DAMPINGS[1])], len(a))]
    scales = np.r_[
        model.base, np.column_stack([1 + 0 * a, f0 / 10 + f[0] / 100, 1 + 0 * a]).ravel()
    ]
    found = extra("scipy.optimize", "fit").least_squares(
        misfits, np.clip(start, low, high), slopes, (low, high),
        x_scale=scales, ftol=1e-4, max_nfev=evaluations,
    )  # fmt: skip
    return model_of(found.x)


def possible_poles(targets: Targets) -> Numbers:
    """Rows (f0, γ): lines of every width in the band and on both sides, and Drude poles."""
    low = targets.f[0]
    beyond = np.geomspace(0.02, HIGHEST_POLE - 1, 10)
    inside = targets.f[:: 1 + len(targets.f) // 60]
    f0 = np.r_[low / (1 + beyond), inside, 1 + beyond]
    widths = np.array([1e-9, 1e-5, 1e-3, 0.01, 0.03, 0.1, 0.3, 1])[:, None] * f0
    widths = np.maximum(widths, 1.2 * targets.least_damping(f0)[0])
    lines = np.column_stack([np.broadcast_to(f0, widths.shape).ravel(), widths.ravel()])
    drude = np.column_stack([np.zeros(8), np.geomspace(1e-4 * low, 10, 8)])
    return np.unique(np.vstack([lines, drude]), axis=0)


def starts_for(model: Model, targets: Targets, about: Any) -> list[Model]:
    """The model with one more pole, for those that help most once all strengths are chosen again.

    Near the values `about` of n + ik, the misfits are linear in the base and the strengths.
    """
    f, old = targets.f, 1 + len(model.poles)
    shapes = np.vstack([model.poles[:, 1:], possible_poles(targets)])
    f0, damping = shapes.T[:, :, None]
    terms = np.vstack([np.ones_like(f), 1 / (f0**2 - f**2 - 1j * f * damping)])
    columns = targets.slopes(about, terms)
    sizes = np.linalg.norm(columns, axis=0)
    columns = columns / sizes
    wanted = targets.slopes(about, about[None] ** 2 - 1)[:, 0] - targets.misfits(about).ravel()
    basis = np.linalg.qr(columns[:, :old])[0]
    new = columns[:, old:] - basis @ (basis.T @ columns[:, old:])
    new /= np.linalg.norm(new, axis=0) + 1e-3  # A near twin of an old pole adds nothing.
    gains, starts = wanted @ new, []
    for _ in range(CANDIDATES):
        best = int(gains.argmax())
        gains[new[:, best] @ new > 0.9] = -np.inf  # The next is to be of another kind.
        chosen = np.r_[:old, old + best]
        solve = extra("scipy.optimize", "fit").lsq_linear
        amounts = solve(columns[:, chosen], wanted, (0, np.inf), "bvls").x
        amounts = np.maximum(amounts, 1e-2) / sizes[chosen]
        starts.append(Model(1 + amounts[0], np.column_stack([amounts[1:], shapes[chosen[1:] - 1]])))
    return starts


def with_another_pole(model: Model, targets: Targets) -> Model:
    targets = targets.within_reach(model)
    starts = starts_for(model, targets, targets.index)
    starts += starts_for(model, targets, model.index_at(targets.f))
    trials = [refined(start, targets, FIRST_EVALUATIONS) for start in starts]
    return refined(min(trials, key=targets.cost), targets, LAST_EVALUATIONS)


def evened(model: Model, targets: Targets) -> Model:
    """Trades some ripple in the absorption for a smaller worst error, by Lawson's weights."""
    weighted, trials = targets, [model]
    for _ in range(EVENINGS if len(model.poles) else 0):
        absorption = abs(weighted.misfits(trials[-1].index_at(targets.f))[2])
        weights = np.clip(absorption / 1.5, 1, 1.5) ** 0.7
        weighted = replace(weighted, absorption_error=weighted.absorption_error / weights)
        trials.append(refined(trials[-1], weighted, LAST_EVALUATIONS))

    def errors(trial: Model) -> tuple[float, float]:
        index = trial.index_at(targets.f)
        n, k, _ = targets.misfits(index)
        shares = abs(index.imag - targets.index.imag) / (targets.index.imag + targets.floor)
        return max(1, float(np.mean(n**2 + k**2))), float(shares.max())

    return min(trials, key=errors)
