"""Sources over flat layers by Sommerfeld's integral, and gratings by the Fourier modal method.

A medium is the pair of its weights, as in layered.py. Media are listed from the top down.
"""

import numpy as np
from scipy.integrate import quad
from scipy.linalg import toeplitz


class Surface:
    """Layers whose top is at y = 0, at one frequency."""

    def __init__(self, frequency, media, thicknesses=()):
        self.omega, self.media, self.thicknesses = 2 * np.pi * frequency, media, thicknesses
        self.k = self.omega * np.sqrt(np.prod(media[0]))

    def across(self, along, layer=0):
        root = np.sqrt(self.omega**2 * np.prod(self.media[layer]) - along**2 + 0j)
        return np.where(root.imag < 0, -root, root)

    def fresnel(self, along):
        """The scalar that is reflected at the top, and that which leaves the bottom."""
        own = [self.across(along, k) / vector for k, (_, vector) in enumerate(self.media)]
        load, passed = own[-1], 1
        for k in range(len(self.media) - 2, 0, -1):
            echo = (own[k] - load) / (own[k] + load)
            turn = np.exp(1j * self.across(along, k) * self.thicknesses[k - 1])
            passed *= (1 + echo) * turn / (1 + echo * turn**2)
            load = own[k] * (1 - echo * turn**2) / (1 + echo * turn**2)
        echo = (own[0] - load) / (own[0] + load)
        return echo, passed * (1 + echo)

    def purcell(self, axis, height):
        """Of a point source along x, y or z. The path passes below the poles."""

        def echo(t):
            along = self.k * (t - 0.3j * t * np.exp(-t / 2))
            slope = self.k * (1 - 0.3j * (1 - t / 2) * np.exp(-t / 2))
            across = self.across(along)
            shape = {"z": 1, "x": -2 * (across / self.k) ** 2, "y": 2 * (along / self.k) ** 2}[axis]
            return (
                shape * self.fresnel(along)[0] * np.exp(2j * across * height) * slope / across
            ).real

        return 1 + 2 / np.pi * quad(echo, 0, 20 / (self.k * height), limit=400)[0]


def lamellar(frequency, along, period, width, depth, media, count=60):
    """Bars about x = 0 from y = -depth to 0; the media are the cover's, theirs and the substrate's.

    Gives the orders that are reflected and transmitted, by their number, with the phase at the
    origin and the squares as shares.
    """
    omega, m = 2 * np.pi * frequency, np.arange(-count, count + 1)
    numbers, fill = along + 2 * np.pi * m / period, width / period

    def series(bar, gap):
        terms = (bar - gap) * fill * np.sinc(fill * np.arange(len(m)))
        return toeplitz(terms, terms) + gap * np.eye(len(m))

    (s0, v0), (s1, v1), (s2, v2) = media
    inverse = series(1 / v1, 1 / v0)
    along_x = numbers[:, None] * np.linalg.inv(series(v1, v0)) * numbers
    squares, modes = np.linalg.eig(np.linalg.solve(inverse, omega**2 * series(s1, s0) - along_x))
    roots = np.sqrt(squares + 0j)
    roots = np.where(roots.imag < -1e-9, -roots, roots)
    flows, turn = inverse @ modes * roots, np.exp(1j * roots * depth)
    top, bottom = (np.sqrt(omega**2 * s * v - numbers**2 + 0j) / v for s, v in ((s0, v0), (s2, v2)))
    above, below = top[:, None] * modes, bottom[:, None] * modes
    matrix = np.block(
        [[above + flows, (above - flows) * turn], [(below - flows) * turn, below + flows]]
    )
    down, up = np.split(np.linalg.solve(matrix, np.r_[2 * top * (m == 0), 0 * m]), 2)
    reflected = modes @ (down + turn * up) - (m == 0)
    transmitted = modes @ (turn * down + up) * np.exp(-1j * (bottom * v2).real * depth)
    return {
        side: dict(zip(m, waves * np.sqrt(own.real / top[count].real), strict=True))
        for side, waves, own in (
            ("reflected", reflected, top),
            ("transmitted", transmitted, bottom),
        )
    }
