"""G on waves and on sampled fronts, and the simulator."""

from __future__ import annotations

import json
import operator
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._common import Model, Progress, Result, flat, real, reals, shown, warn
from ._kernels import kernel


def _medium(model: Model | None, nu: float | None) -> tuple[str, float]:
    if nu is not None:
        kernel("c", nu=real("nu", nu))  # Refuses an impossible ratio, in either theory.
    if nu is not None and model is None:
        note = 'nu has no effect in the scalar theory, which is the default; add model="mode1"'
        warn([note], depth=2)
    ratio = _native.DEFAULT_NU if nu is None else real("nu", nu)
    return "scalar" if model is None else model, ratio


def _matrix(name: str, values: ArrayLike) -> NDArray[np.float64]:
    matrix = np.atleast_2d(reals(name, values))
    if matrix.ndim != 2 or np.ndim(values) == 0:
        raise ValueError(f"{name} must be a matrix, not of shape {np.shape(values)}")
    return matrix


def _order(order: int) -> int:
    """An order that the library can receive, and so refuse in its own words."""
    return min(max(operator.index(order), 0), 1 << 30)


def release_rate_on_waves(
    waves: ArrayLike,
    *,
    speed: float,
    z: ArrayLike = 0.0,
    t: ArrayLike = 0.0,
    model: Model | None = None,
    nu: float | None = None,
    order: int = 2,
    method: Literal["series", "direct"] = "series",
    tolerance: float | None = None,
    progress: Progress = None,
) -> Result:
    """G, in units of G_r g(V), on a sum of waves A cos(kz + omega t + phase).

    Each wave is `(A, k, omega)` or `(A, k, omega, phase)`. `z` and `t` broadcast. The
    model is "scalar" by default. The series gives `G` and its terms `dG1`, `dG2`, ... up to
    `order`. The direct method makes no expansion, and gives `G` and its `error`, on a
    front that is static or travels steadily.

    >>> front = [(0.1, 1, 0)]
    >>> print(release_rate_on_waves(front, speed=0, z=[0, np.pi], model="mode1").G)
    [0.9025 1.1025]
    >>> print(f"{release_rate_on_waves(front, speed=0, method='direct').G:.5f}")
    0.90262
    """
    listed = waves if isinstance(waves, list | tuple) else np.atleast_1d(waves)
    rows = [reals("a wave", wave) for wave in listed]
    if rows and all(row.ndim == 0 for row in rows):
        rows = [np.array(rows)]
    if any(row.shape not in ((3,), (4,)) for row in rows):
        raise ValueError(
            "a wave is three or four numbers: A,k,omega or A,k,omega,phase"
        )
    front = [[*row, 0.0][:4] for row in rows]
    setting = (*_medium(model, nu), real("speed", speed))
    z, t = np.broadcast_arrays(reals("z", z), reals("t", t))
    at = [flat(z.copy()), flat(t.copy())]
    with shown(progress, "release rate") as tell:
        if method == "direct":
            columns, notes = _native.direct(setting, front, at, tolerance, tell)
            names = ["G", "error"]
        elif method != "series":
            raise ValueError(
                f"invalid value {method!r} for method [possible values: series, direct]"
            )
        elif tolerance is not None:
            raise ValueError('tolerance needs method="direct"')
        else:
            terms, notes = _native.series(setting, front, at, _order(order), tell)
            columns = [1.0 + np.sum(terms, axis=0), *terms]
            names = ["G", *(f"dG{n + 1}" for n in range(len(terms)))]
    warn(notes)
    return Result(**{key: x.reshape(z.shape)[()] for key, x in zip(names, columns)})


def _optional(name: str, value: float | None) -> float | None:
    return None if value is None else real(name, value)


def _samples(front: ArrayLike, z: ArrayLike, t: ArrayLike) -> NDArray[np.float64]:
    """Rows of z, t and the value."""
    values, times = reals("front", front), reals("t", t)
    if values.ndim == 2 and times.ndim == 1:
        times = times[:, None]
    return np.stack(np.broadcast_arrays(reals("z", z), times, values), axis=-1)


def release_rate(
    front: ArrayLike | None = None,
    *,
    dz: float | None = None,
    dt: float | None = None,
    z: ArrayLike | None = None,
    t: ArrayLike | None = None,
    arrival: ArrayLike | None = None,
    dx: float | None = None,
    speed: float | None = None,
    shear_speed: float = 1.0,
    model: Model | None = None,
    nu: float | None = None,
    order: int = 2,
    boundary: Literal["periodic", "mirror", "open"] = "periodic",
    smooth: Literal["auto"] | tuple[float, float] | None = None,
    progress: Progress = None,
) -> Result:
    """G, in units of G_r g(V), on a measured front. The model is "scalar" by default.

    Give one of these, in any units, with `shear_speed` in the same ones:

    - `front`, a matrix with one row for each time, and its spacings `dz` and `dt`;
    - `front` with its coordinates `z` and `t`, which may be uneven, or one for each sample;
    - `arrival`, a matrix of arrival times with one row for each x, with `dz` and `dx`.

    With `speed`, a front's values are its lead f over a straight one at that speed.
    Without it they are positions, and the speed is fitted. `smooth` is "auto", or the
    widths in z and t; it also fills the gaps, which are NaN or masked.

    The result has the matrices `G`, `dG1`, `dG2`, `H1`, `H2`, `front` and `V_normal`, their
    `z` and `t`, the `speed`, and `notes` on what was done to the data. Smoothing or an open
    boundary adds `G_error`, one standard deviation, with the `noise` and the `widths`.

    >>> z, t = np.arange(32) * np.pi / 16, np.arange(20)[:, None] * 0.1
    >>> result = release_rate(0.4 * t + 0.01 * np.cos(z), dz=np.pi / 16, dt=0.1)
    >>> print(f"{result.speed:.3f} {result.G[0, 0]:.3f}", result.G.shape)
    0.400 0.989 (20, 32)
    """
    if (
        front is None
        and arrival is not None
        and dx is not None
        and z is None
        and t is None
    ):
        values = _matrix("arrival", arrival)
    elif (
        front is None
        or arrival is not None
        or dx is not None
        or (z is None) != (t is None)
    ):
        raise TypeError(
            "give front with dz and dt, front with z and t, or arrival with dz and dx"
        )
    elif z is not None and t is not None:
        values = _samples(front, z, t)
    else:
        values = _matrix("front", front)
    if order not in (1, 2):
        raise ValueError("the order must be 1 or 2 on a measured front")
    widths = None
    if smooth is not None and not (isinstance(smooth, str) and smooth == "auto"):
        if np.shape(smooth) != (2,):
            raise ValueError(
                'smooth must be "auto", or the widths in z and t, such as (5, 1)'
            )
        widths = reals("smooth", smooth).tolist()
    theory, ratio = _medium(model, nu)
    flags = {
        "model": theory,
        "nu": ratio,
        "speed": _optional("speed", speed),
        "shear_speed": real("shear_speed", shear_speed),
        "points": values.shape[1] if z is None else None,
        "dz": _optional("dz", dz),
        "dt": _optional("dt", dt),
        "dx": _optional("dx", dx),
        "boundary": boundary,
        "smooth": smooth is not None,
        "widths": widths,
    }
    with shown(progress, "release rate") as tell:
        (columns, doubts), notes = _native.history(flat(values), flags, tell)
    warn(doubts)
    *matrices, places, times, fitted, noise, found = columns
    names = ["dG1", "dG2", "H1", "H2", "front", "V_normal", "G_error"]
    members: dict[str, Any] = {
        name: x.reshape(times.size, places.size)
        for name, x in zip(names, matrices)
        if x.size
    }
    correction = members["dG1"] + members["dG2"] if order == 2 else members["dG1"]
    members |= {"z": places, "t": times, "speed": fitted.item(), "notes": notes}
    members |= {"noise": noise.item()} if noise.size else {}
    members |= {"widths": tuple(found.tolist())} if found.size else {}
    if order == 1:
        del members["dG2"]
    return Result(G=1.0 + correction, **members)


def simulate(
    toughness: ArrayLike | str,
    *,
    dz: float,
    dx: float | None = None,
    speed: float,
    duration: float,
    every: float | None = None,
    model: Model | None = None,
    nu: float | None = None,
    order: int = 2,
    dt: float | None = None,
    damping: bool = True,
    law: Literal["intensity", "paper"] = "intensity",
    rate_dependence: float = 0.0,
    points: int | None = None,
    contrast: float | None = None,
    size: float | None = None,
    seed: int | None = None,
    progress: Progress = None,
) -> Result:
    """Move a front through a toughness map, in units of G_r g(V), with one row for each x.

    The front starts straight at x = 0, is periodic in z, and is at x = speed t + f. The
    result has `f`, with a row for each of the times `t` and a column for each of the places
    `z`. Frames are `every` apart, by default dz. The model is "scalar" by default.

    In place of an array, "stripe", "asperity" or "random" is the command's built-in map,
    which `points`, `contrast`, `size` and `seed` shape.

    `law` chooses what is expanded: the stress intensity factor, or 1/G as in the paper.
    `rate_dependence` is psi in the toughness's factor 1 + psi (V_perp - V). The result's
    `summary` has the mean speed, the effective toughness, the roughness and the structure
    factor, over the second half of the run.

    A run that blows up raises `NotConvergedError`, whose `result` has the frames so far.

    >>> stripes = 1 + 0.02 * np.cos(np.arange(32) * np.pi / 16)
    >>> run = simulate(stripes, dz=1, speed=0.4, duration=10, model="mode1")
    >>> run.f.shape, bool(run.f[-1, 0] < 0)  # the tough stripe holds the front back
    ((11, 32), True)
    """
    dz, dx, duration = real("dz", dz), _optional("dx", dx), real("duration", duration)
    if isinstance(toughness, str):
        points = 256 if points is None else operator.index(points)
        seed = operator.index(seed or 0)
        if not (0 < points < 2**32 and 0 <= seed < 2**64 and (dx is None or dx > 0)):
            raise ValueError(
                "points and dx must be positive, and the seed a 64-bit whole number"
            )
        matrix = np.empty((0, 0))
        pattern = (
            toughness,
            _optional("contrast", contrast),
            _optional("size", size),
            seed,
        )
    elif any(x is not None for x in (points, contrast, size, seed)):
        raise TypeError(
            "points, contrast, size and seed shape a built-in map, not an array"
        )
    else:
        matrix, pattern = _matrix("toughness", toughness), None
        points = matrix.shape[1]
        if dx is None and len(matrix) > 1:
            raise TypeError("dx is missing: a map of several rows needs it")
    flags = {
        "points": points,
        "dz": dz,
        "dx": dx,
        "pattern": pattern,
        "duration": duration,
        "every": min(dz, duration) if every is None else real("every", every),
        "order": _order(order),
        "dt": _optional("dt", dt),
        "damping": bool(damping),
        "law": law,
        "rate_dependence": real("rate_dependence", rate_dependence),
    }
    setting = (*_medium(model, nu), real("speed", speed))
    with shown(progress, "simulating") as tell:
        ((t, f), notes), summary, blow_up = _native.simulate(
            setting, flat(matrix), flags, tell
        )
    warn(notes)
    result = Result(
        f=f.reshape(-1, points),
        t=t,
        z=np.arange(points) * dz,
        summary=json.loads(summary),
    )
    if blow_up is not None:
        error = _native.NotConvergedError(
            f"{blow_up}; the frames before that are in .result"
        )
        error.result = result
        raise error
    return result
