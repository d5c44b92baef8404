"""Sources over flat layers by Sommerfeld's integral, and gratings by the Fourier modal method.

A medium is the pair of its weights, as in layered.py. Media are listed from the top down.
"""

import numpy as np
from scipy.integrate import quad
from scipy.linalg import toeplitz
from scipy.special import h1vp, hankel1, jv, jvp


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

    def arriving(self, angles, height):
        """For a unit wave from each angle: the wave number along the layers, and the scalars that
        go down and up at this height; and the vector's weight where the wave comes from."""
        flipped = Surface(self.omega / 2 / np.pi, self.media[::-1], self.thicknesses[::-1])
        above = np.sin(angles) > 0
        along = -np.where(above, self.k, flipped.k) * np.cos(angles)
        turn = np.exp(1j * self.across(along) * height)
        up = np.where(above, self.fresnel(along)[0], flipped.fresnel(along)[1]) * turn
        return along, above / turn, up, np.where(above, self.media[0][1], self.media[-1][1])

    def rod(self, inside, radius, height, source, angles):
        """A rod at (0, height) in a wave from the angle `source`, by multipoles.

        Gives the widths for each radian at the angles, and the absorbed width.
        """
        m, k, (_, weight) = np.arange(-9, 10), self.k, self.media[0]
        own = self.omega * np.sqrt(np.prod(inside) + 0j)
        slope = own * weight / (k * inside[1]) * jvp(m, own * radius) / jv(m, own * radius)
        z = k * radius
        echoes = -(jvp(m, z) - slope * jv(m, z)) / (h1vp(m, z) - slope * hankel1(m, z))

        def multipoles(angles):
            along, down, up, weights = self.arriving(np.array(angles), height)
            turn = ((along + 1j * self.across(along)) / k)[:, None]
            return 1j**m * (down[:, None] * turn**m + up[:, None] / turn**m), weights

        t = np.linspace(-1, 1, 10001) * 30 / (k * height)
        along = k * (t - 0.3j * t * np.exp(-(t**2) / 8))
        across = self.across(along)
        steps = np.gradient(along) * self.fresnel(along)[0] * np.exp(2j * across * height) / across
        sums = ((along - 1j * across) / k) ** np.arange(-18, 19)[:, None] @ steps / np.pi
        images = 1j ** (m[:, None] - m) * sums[18 + m[:, None] + m]
        (incident,), (entry,) = multipoles([source])
        waves = np.linalg.solve(np.diag(1 / echoes) - images, incident)
        observers, weights = multipoles(angles)
        number = k if np.sin(source) > 0 else self.omega * np.sqrt(np.prod(self.media[-1]))
        scale = entry / (number * weight)
        widths = 2 / np.pi * abs(observers[:, ::-1] @ (waves * (-1.0) ** m)) ** 2 * weights / weight
        return scale * widths, -4 * scale * np.sum(abs(waves) ** 2 * (1 + (1 / echoes).real))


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
