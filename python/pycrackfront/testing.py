"""A regression guard for kernels of your own."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from . import _native
from ._common import Model, real
from ._kernels import INPUTS

__all__ = ["assert_kernel"]


def assert_kernel(
    name: str,
    function: Callable[..., Any],
    *,
    model: Model = "mode1",
    tolerance: float = 1e-6,
    **fixed: float,
) -> None:
    """Raise `AssertionError`, with the likely cause, unless `function` is this kernel.

    It is called with one point at a time, by the keywords that `kernel` takes. The points
    lie in every regime, beside each branch point, at small and large k of either sign,
    and from rest to 0.99 of the greatest crack speed.

    `tolerance` is relative to the kernel's own scale. A keyword such as `nu=0.25` fixes
    that input, and the function then need not take it.

    >>> def g(speed):
    ...     return ((1 - speed) / (1 + speed)) ** 0.5
    >>> assert_kernel("g", g, model="scalar")
    >>> assert_kernel("g", lambda speed: 2 * g(speed), model="scalar")
    Traceback (most recent call last):
    AssertionError: ...a constant factor: the values are 2 times g...
    """
    __tracebackhide__ = True
    if unknown := fixed.keys() - INPUTS:
        raise TypeError(f"{min(unknown)} is not one of the inputs {', '.join(INPUTS)}")
    needs = dict(zip(INPUTS, _native.Kernel(name, model).needs))
    keys = [
        key
        for key in INPUTS
        if (needs[key] and key not in fixed)
        or ((needs[key] or key == "nu") and _takes(function, key))
    ]

    def call(inputs: list[float]) -> tuple[float, float]:
        point = {key: x for key, x in zip(INPUTS, inputs) if key in keys}
        try:
            value = function(**point)
            if value is None or isinstance(value, str) or np.size(value) != 1:
                raise TypeError(f"the function must return one number, not {value!r}")
            number = complex(np.asarray(value).item())
            return number.real, number.imag
        except Exception as error:
            if hasattr(error, "add_note"):
                error.add_note(f"{name} was being tried at {point}")
            raise

    values = [real(key, fixed[key]) if key in fixed else None for key in INPUTS]
    holds, report = _native.compare(name, model, tolerance, values, call)
    if not holds:
        raise AssertionError(report)


def _takes(function: Callable[..., Any], key: str) -> bool:
    try:
        inspect.signature(function).bind_partial(**{key: 0.0})
    except TypeError:
        return False
    except ValueError:  # A compiled function may have no signature.
        pass
    return True
