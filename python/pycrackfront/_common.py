"""What the functions share: arrays in and out, warnings and progress."""

from __future__ import annotations

import sys
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, KeysView
from contextlib import contextmanager
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

Model = Literal["scalar", "mode1"]
Progress = bool | Callable[[float], object] | None

# A run that is shorter than this, in seconds, shows no progress unless it is asked to.
PATIENCE = 2.0


class CrackfrontWarning(UserWarning):
    """A result may not be what was wanted. The command prints the same text."""


def warn(messages: Iterable[str], depth: int = 1) -> None:
    """Warn at the user's line, which is `depth` calls above the caller."""
    for message in messages:
        warnings.warn(message, CrackfrontWarning, stacklevel=2 + depth)


def reals(name: str, values: ArrayLike) -> NDArray[np.float64]:
    """An array of doubles, with NaN where the values are masked."""
    array = np.asarray(values)
    if array.dtype.kind not in "biufO":
        found = "text" if array.dtype.kind in "SU" else array.dtype
        raise TypeError(f"{name} must be real numbers, not {found}")
    try:
        array = array.astype(np.float64, copy=False)
    except OverflowError as error:
        raise ValueError(f"{name} must be finite: {error}") from None
    except (TypeError, ValueError) as error:
        raise TypeError(f"{name} must be real numbers: {error}") from None
    if isinstance(values, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(values), np.nan, array)
    return array


def real(name: str, value: float) -> float:
    """One double."""
    array = reals(name, value)
    if array.size != 1:
        raise TypeError(f"{name} takes one number here, not {array.size}")
    return float(array.item())


def flat(array: NDArray[np.float64]) -> NDArray[np.float64]:
    """The values row by row, as the native half reads them. It copies only if it must."""
    return np.require(array, requirements=["C", "A"]).reshape(-1)


@contextmanager
def shown(progress: Progress, label: str) -> Iterator[Callable[[float], object]]:
    """What to call with the share that is done: the user's function, or a counter."""
    if callable(progress):
        yield progress
        progress(1.0)
        return
    start, line = time.monotonic(), ""
    is_watched = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())

    def show(share: float) -> None:
        nonlocal line
        seconds = time.monotonic() - start
        if progress or progress is None and is_watched and seconds > PATIENCE:
            line = f"{label}: {share:4.0%} after {seconds:.0f} s"
            print(end=f"\r{line}", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if line:
            print(end=f"\r{'':{len(line)}}\r", file=sys.stderr, flush=True)


class Result:
    """Named arrays and numbers. The arrays have the names of the command's columns.

    Take one as `result.G` or `result["G"]`. As an array, a result is its first member.
    `dict(result)` suits `numpy.savez` and `scipy.io.savemat`.

    >>> result = Result(G=np.ones(2), speed=0.4)
    >>> result
    Result(G: (2,), speed: 0.4)
    >>> print(np.sum(result), result["speed"])
    2.0 0.4
    """

    def __init__(self, **members: Any) -> None:
        vars(self).update(members)

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"this result has no {name}, only {', '.join(vars(self))}")

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]

    def __iter__(self) -> Iterator[str]:
        return iter(vars(self))

    def keys(self) -> KeysView[str]:
        """The names."""
        return vars(self).keys()

    def __array__(
        self, dtype: DTypeLike | None = None, copy: bool | None = None
    ) -> NDArray[Any]:
        array = np.asarray(next(iter(vars(self).values())), dtype=dtype)
        return array.copy() if copy else array

    def __repr__(self) -> str:
        parts = (
            name
            if isinstance(value, dict | list)
            else f"{name}: {getattr(value, 'shape', None) or value}"
            for name, value in vars(self).items()
        )
        return f"Result({', '.join(parts)})"
