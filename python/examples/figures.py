"""Redraw figures 2, 3 and 4 of Kolvin and Adda-Bedia: `python figures.py [FOLDER]`."""

from __future__ import annotations

import sys
import warnings
from pathlib import Path
from typing import Literal

import numpy as np
from matplotlib.figure import Figure

import pycrackfront as cf

Model = Literal["scalar", "mode1"]
NU, SPEED = 0.3, 0.5
TITLES: dict[Model, str] = {"scalar": "Scalar elasticity", "mode1": "Mode I"}
LIMITS: dict[Model, float] = {"scalar": 1.0, "mode1": cf.kernel("c", nu=NU)}


def kernels() -> Figure:
    """Figure 2: the kernels of Mode I, which are real until the front radiates."""
    figure = Figure(figsize=(9, 3.5), layout="constrained")
    s = np.linspace(-2.5, 2.5, 2001)
    for n, axes in enumerate(figure.subplots(1, 2), start=1):
        values = cf.kernel(f"P{n}", nu=NU, speed=SPEED, s=s)
        axes.plot(s, values.real, label="real part")
        axes.plot(s, values.imag, label="imaginary part")
        axes.set(xlabel=r"$s = \omega/|k|$", ylabel=f"$P_{n}(s)$")
        axes.legend()
    return figure


def roots() -> Figure:
    """Figure 3: the real roots of those kernels. A front wave travels at s1."""
    figure = Figure(figsize=(4.5, 3.5), layout="constrained")
    axes, c = figure.subplots(), LIMITS["mode1"]
    speed = np.linspace(0, 0.9999 * c, 200)
    for n in (1, 2):
        root = cf.kernel(f"s{n}", nu=NU, speed=speed)
        axes.plot(speed, root / np.sqrt(c**2 - speed**2), label=f"$s_{n}$")
    axes.set(xlabel="$V/b$", ylabel=r"root / $\sqrt{c^2 - V^2}$")
    axes.legend()
    return figure


def on_wave(model: Model, speed: float, v: float, z: np.ndarray) -> cf.Result:
    """The terms of G on f = cos(z - vt). Only they are drawn, so the sum may diverge."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", cf.CrackfrontWarning)
        return cf.release_rate_on_waves(
            [(1, 1, -v)], z=z, speed=speed, model=model, nu=NU
        )


def travelling_wave() -> Figure:
    """Figure 4: the corrections on a wave, and the ratio of their norms.

    The paper gives no phase speed for the upper panels. Here it is half of s1.
    """
    figure = Figure(figsize=(9, 7), layout="constrained")
    z, period = np.linspace(0, 4 * np.pi, 201), np.arange(5) * 2 * np.pi / 5
    for model, (upper, lower) in zip(TITLES, figure.subplots(2, 2).T):
        g = on_wave(
            model, SPEED, cf.kernel("s1", model=model, nu=NU, speed=SPEED) / 2, z
        )
        upper.plot(z, g.dG1, label=r"$\delta G^{(1)}$")
        upper.plot(z, g.dG1 + g.dG2, label=r"$\delta G^{(1)} + \delta G^{(2)}$")
        upper.plot(z, np.cos(z), "k:", label="$f$")
        upper.set(title=TITLES[model], xlabel="$z - vt$", ylim=(-1.5, 2.1))
        upper.legend(ncols=3, loc="upper center")
        for speed in (0.1, 0.3, 0.5, 0.7, 0.85):
            # The points crowd towards the end, where Mode I has its pole.
            v = np.sqrt(LIMITS[model] ** 2 - speed**2) * np.sin(
                np.linspace(0, 1.57, 50)
            )
            pole = cf.kernel("s1", model=model, nu=NU, speed=speed)
            v = np.sort(np.append(v, pole * (1 - 1e-6)))
            terms = [on_wave(model, speed, x, period) for x in v]
            ratio = [np.linalg.norm(g.dG2) / np.linalg.norm(g.dG1) for g in terms]
            lower.semilogy(v, ratio, label=f"$V = {speed}$")
        lower.set(
            xlabel="$v/b$",
            ylabel=r"$|\delta G^{(2)}| / |\delta G^{(1)}|$",
            ylim=(0.02, 50),
        )
        lower.legend()
    return figure


if __name__ == "__main__":
    folder = Path(sys.argv[1] if len(sys.argv) > 1 else ".")
    for number, draw in enumerate([kernels, roots, travelling_wave], start=2):
        draw().savefig(folder / f"figure-{number}.png", dpi=150)
