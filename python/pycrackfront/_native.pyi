from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from typing import TypeAlias, final

import numpy as np
from numpy.typing import NDArray

from ._common import Result

__all__ = [
    "DEFAULT_NU",
    "VERSION",
    "Kernel",
    "NotConvergedError",
    "check",
    "closed_form",
    "command",
    "compare",
    "derive",
    "direct",
    "history",
    "series",
    "simulate",
    "time_sweep",
    "typeset",
    "verify",
]

_Column: TypeAlias = NDArray[np.float64]
_Table: TypeAlias = tuple[list[_Column], list[str]]
_Setting: TypeAlias = tuple[str, float, float]
_Progress: TypeAlias = Callable[[float], object]
_Flags: TypeAlias = Mapping[str, object]
_Path: TypeAlias = str | PathLike[str]

DEFAULT_NU: float
VERSION: str

class NotConvergedError(ArithmeticError):
    result: Result

@final
class Kernel:
    def __new__(cls, name: str, model: str) -> Kernel: ...
    @property
    def needs(self) -> list[bool]: ...
    @property
    def is_complex(self) -> bool: ...
    def at(self, inputs: Sequence[float]) -> tuple[float, float]: ...
    def fill(self, columns: Sequence[_Column], values: _Column) -> None: ...

def compare(
    name: str,
    model: str,
    tolerance: float,
    fixed: Sequence[float | None],
    function: Callable[[list[float]], tuple[float, float]],
) -> tuple[bool, str]: ...
def time_sweep(
    name: str, nu: float, speed: float, points: _Column, clock: Callable[[], float]
) -> float: ...
def closed_form(name: str, model: str, form: str, progress: _Progress) -> list[str]: ...
def derive(
    name: str, model: str, form: str, format: str, steps: bool, progress: _Progress
) -> str: ...
def check(formula: str, flags: _Flags, progress: _Progress) -> list[str]: ...
def verify(
    paths: Sequence[_Path],
    notes: _Path | None,
    only: Sequence[str],
    model: str | None,
    mutate: bool,
    timeout: float | None,
    progress: _Progress,
) -> list[str]: ...
def typeset(formula: str) -> str: ...
def series(
    setting: _Setting,
    front: Sequence[Sequence[float]],
    at: Sequence[_Column],
    order: int,
    progress: _Progress,
) -> _Table: ...
def direct(
    setting: _Setting,
    front: Sequence[Sequence[float]],
    at: Sequence[_Column],
    tolerance: float | None,
    progress: _Progress,
) -> _Table: ...
def history(
    values: _Column, flags: _Flags, progress: _Progress
) -> tuple[_Table, list[str]]: ...
def simulate(
    setting: _Setting, map: _Column, flags: _Flags, progress: _Progress
) -> tuple[_Table, str, str | None]: ...
def command(arguments: Sequence[str]) -> int: ...
