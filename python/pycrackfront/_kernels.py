"""The kernels, as functions that broadcast."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._common import Model, flat, reals, warn

INPUTS = ("nu", "speed", "s", "k", "t", "omega")
_NUMBERS = (float, np.float64)


@cache
def _prepare(
    name: str, model: str, absent: tuple[bool, ...]
) -> tuple[_native.Kernel, bool, list[str]]:
    """The kernel, whether it is complex, and the warnings that these inputs earn."""
    native = _native.Kernel(name, model)
    ignored = []
    for key, is_needed, is_absent in list(zip(INPUTS, native.needs, absent))[1:]:
        if is_needed and is_absent:
            raise TypeError(f"{name} needs {key}")
        if not is_needed and not is_absent and key != "speed":
            ignored.append(f"{key} is ignored: {name} does not depend on it")
    return native, native.is_complex, ignored


def kernel(
    name: str,
    *,
    model: Model = "mode1",
    nu: ArrayLike | None = None,
    speed: ArrayLike | None = None,
    s: ArrayLike | None = None,
    k: ArrayLike | None = None,
    t: ArrayLike | None = None,
    omega: ArrayLike | None = None,
) -> Any:
    """A kernel's values. The inputs broadcast, and numbers give a number.

    Every kernel of Mode I takes the Poisson ratio `nu`, which is 0.3 by default.

    ========================  =====================  =======
    name                      further inputs         values
    ========================  =====================  =======
    a c                       none                   real
    k g pi1 pi2 Q1 s1 s2      speed                  real
    P1 P2                     speed, s               complex
    A1 A2                     speed, k, t            real
    Lambda1p Lambda1m ...     speed, k, omega        complex
    ========================  =====================  =======

    A2 is minus the expression that the paper prints. A root that does not exist is NaN.

    >>> print(f"{kernel('P1', speed=0.4, s=1.5):.6f}")
    -0.051043+1.034669j
    >>> kernel("A2", nu=0.25, speed=0.4, k=[[1], [2]], t=[0.5, 1, 2]).shape
    (2, 3)
    >>> kernel("g", speed=0.95)
    Traceback (most recent call last):
    ValueError: the crack speed V = 0.95 must be below the Rayleigh wave speed c = 0.927...
    """
    absent = (False, speed is None, s is None, k is None, t is None, omega is None)
    native, is_complex, ignored = _prepare(name, model, absent)
    if ignored:
        warn(ignored)
    if nu is None:
        nu = _native.DEFAULT_NU
    elif model == "scalar":
        # An impossible ratio is a mistake even where the theory has no use for it.
        kernel("c", nu=nu)

    inputs: list[Any] = [0.0 if x is None else x for x in (nu, speed, s, k, t, omega)]
    for x in inputs:
        if type(x) not in _NUMBERS and not (type(x) is int and abs(x) < 1e300):
            break
    else:
        re, im = native.at(inputs)
        return np.complex128(complex(re, im)) if is_complex else np.float64(re)

    arrays = [reals(key, x) for key, x in zip(INPUTS, inputs)]
    try:
        shape = np.broadcast(*arrays).shape
    except ValueError:
        shapes = (f"{key} {x.shape}" for key, x in zip(INPUTS, arrays) if x.ndim)
        raise ValueError(f"cannot broadcast {' with '.join(shapes)}") from None
    values = np.empty(shape, np.complex128 if is_complex else np.float64)
    columns = [flat(x if x.size == 1 else np.broadcast_to(x, shape)) for x in arrays]
    native.fill(columns, values.reshape(-1).view(np.float64))
    return values[()]
