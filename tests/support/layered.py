"""Flat and round layers, whose fields are known in closed form, and the cases that draw them.

A medium is the pair of its weights: that of the scalar, and that of the vector.
"""

import numpy as np
from scipy.special import eval_chebyu, eval_legendre, h1vp, hankel1, jv, jve, jvp, spherical_jn


def medium(physics, epsilon, mu=1):
    return (mu, epsilon) if physics == "maxwell-hz" else (epsilon, mu)


def stack(frequency, media, thicknesses, along=0):
    """The reflected and transmitted shares of a wave that comes through the first medium."""
    omega = 2 * np.pi * frequency
    numbers = [np.sqrt(omega**2 * scalar * vector - along**2 + 0j) for scalar, vector in media]
    admittances = [number / vector for number, (_, vector) in zip(numbers, media, strict=True)]
    load, passed = admittances[-1], 1
    for number, own, thickness in reversed(
        list(zip(numbers[1:-1], admittances[1:-1], thicknesses, strict=True))
    ):
        echo, turn = (own - load) / (own + load), np.exp(1j * number * thickness)
        passed *= (1 + echo) * turn / (1 + echo * turn**2)
        load = own * (1 - echo * turn**2) / (1 + echo * turn**2)
    echo = (admittances[0] - load) / (admittances[0] + load)
    return abs(echo) ** 2, abs(passed * (1 + echo)) ** 2 * admittances[-1].real / admittances[
        0
    ].real


def rod(frequency, media, radii):
    """The widths by which layers about a core scatter and absorb, in the last medium."""
    omega, m = 2 * np.pi * frequency, np.arange(-25, 26)
    numbers = [omega * np.sqrt(scalar * vector + 0j) for scalar, vector in media]
    z = numbers[0] * radii[0]
    slope = numbers[0] / media[0][1] * (jve(m - 1, z) - jve(m + 1, z)) / (2 * jve(m, z))
    for k, radius in enumerate(radii):
        own, z = numbers[k + 1] / media[k + 1][1], numbers[k + 1] * radius
        a = -(own * jvp(m, z) - slope * jv(m, z)) / (own * h1vp(m, z) - slope * hankel1(m, z))
        z = numbers[k + 1] * radii[min(k + 1, len(radii) - 1)]
        slope = own * (jvp(m, z) + a * h1vp(m, z)) / (jv(m, z) + a * hankel1(m, z))
    scale = 4 / numbers[-1].real
    return scale * np.sum(abs(a) ** 2), -scale * np.sum(a.real + abs(a) ** 2)


def strip(physics, frequency, half_width, conductance):
    """The widths of a resistive strip, lit head-on, by Galerkin's method in Fourier space."""
    k, orders = 2 * np.pi * frequency * half_width, np.arange(0, 16, 2)[:, None]
    x, weights = np.polynomial.legendre.leggauss(200)
    t = np.arange(0.5, 20000) / 20000 * np.sqrt(5000 / k)
    angles = np.arange(0.5, 200) / 200 * np.pi / 2
    along = k * np.r_[np.sin(angles), np.sqrt(1 + t**2 + t**4)]
    across = k * np.r_[np.cos(angles), 1j * t * np.sqrt(1 + t**2)]
    steps = k * np.r_[np.cos(angles) * 2 * angles[0], (t + 2 * t**3) * k / along[200:] * 2 * t[0]]
    if physics == "maxwell-ez":
        shapes, green = eval_legendre(orders, x), k / (2 * across)
        spectra = 2 * spherical_jn(orders, along)
    else:
        shapes, green = np.sqrt(1 - x**2) * eval_chebyu(orders, x), across / (2 * k)
        spectra = np.pi * (orders + 1) * jv(orders + 1, along) / along
    spectra *= (-1) ** (orders // 2)
    resistance, drive = (shapes * weights) @ shapes.T / conductance, shapes @ weights
    current = np.linalg.solve(resistance + (spectra * green * steps) @ spectra.T / np.pi, drive)
    absorbed = (current.conj() @ resistance @ current).real
    return half_width * ((drive @ current).real - absorbed), half_width * absorbed


def row(physics, width, height, layers, materials):
    """A periodic cell that is lit from above. A layer is its group, its bottom and its top."""
    return {
        "physics": physics,
        "geometry": {
            "box": [[-width / 2, -height / 2], [width / 2, height / 2]],
            "shapes": [
                {"group": group, "rectangle": [[-9 * width, low], [9 * width, high]]}
                for group, low, high in layers
            ],
        },
        "materials": materials,
        "boundaries": {"left": "periodic", "right": "periodic", "top": "pml", "bottom": "pml"},
        "scattering": {"direction": "-y"},
    }
