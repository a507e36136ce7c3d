"""Deriving, checking and verifying."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal

from numpy.typing import ArrayLike

from . import _native, _notebook
from ._common import Model, Progress, reals, shown

Status = Literal["holds", "refuted", "undecided"]
Form = Literal["paper", "canonical", "compact"]
Texts = str | Iterable[str]


@dataclass(frozen=True)
class ClosedForm:
    """A derived quantity. `text` is `name = formula`, and `latex` is the same in LaTeX."""

    name: str
    model: Model
    form: Form
    text: str
    latex: str

    def __repr__(self) -> str:
        return self.text

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex}$"

    def export(self, format: str, *, steps: bool = False) -> str:
        """What `crackfront derive` prints in a format: text latex json count python c rust.

        >>> scope = {}
        >>> exec(derive("dG1").export("python"), scope)
        >>> scope["dG1"](V=0.0, k=[2.0], omega=[0.0], m=0.0)
        (-2+0j)
        """
        with shown(None, "deriving") as tell:
            return _native.derive(self.name, self.model, self.form, format, steps, tell)

    def to_sympy(self) -> Any:
        """The right side as a SymPy expression. `pycrackfront.symbolic` describes it.

        >>> derive("dG1").to_sympy()
        m*f(z, t) + Pi(f(z, t))
        """
        from .symbolic import _from_terms

        return _from_terms(json.loads(self.export("json"))["results"][0]["terms"])


def derive(
    name: str,
    *,
    model: Model = "scalar",
    form: Form = "paper",
    progress: Progress = None,
) -> ClosedForm:
    """Derive a closed form, such as dG2, H3, Ku1, B32 or Lambda2p, from the equations.

    `form` chooses the operators: the paper's, a canonical basis, or the fewest terms.

    >>> derive("B32")
    B32 = m/2*f + V/(4*alpha^2)*f_t + Pi[f]/2
    """
    with shown(progress, "deriving") as tell:
        text, latex = _native.closed_form(name, model, form, tell)
    return ClosedForm(name, model, form, text, latex)


@dataclass(frozen=True)
class _Finding:
    status: Status
    text: str
    details: dict[str, Any] = field(hash=False)

    def __bool__(self) -> bool:
        return self.status == "holds"

    def __repr__(self) -> str:
        return self.text.rstrip()


class Verdict(_Finding):
    """What one formula comes to. It is true only if `status` is "holds".

    `details` is the command's JSON, and `text` what it prints.
    """

    @property
    def method(self) -> str:
        """How it was decided: "exact" is a proof, and "numeric" rests on values."""
        return str(self.details["method"])

    @property
    def witness(self) -> dict[str, float | str] | None:
        """Where a refuted formula is false: a number for each symbol, and text for a function."""
        witness = self.details.get("refutation", {}).get("witness")
        return witness and {name: _number(x) for name, x in witness["at"].items()}

    def _repr_html_(self) -> str:
        return _notebook.verdict(self.text)


def _number(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _texts(values: Texts) -> list[str]:
    return [values] if isinstance(values, str) else list(values)


def _names(values: Texts) -> list[str]:
    return " ".join(_texts(values)).replace(",", " ").split()


def check(
    formula: Any,
    *,
    where: Any = (),
    latex: bool = False,
    model: Model | Literal["none"] | None = None,
    nu: ArrayLike | None = None,
    speed: ArrayLike | None = None,
    symbols: Texts = (),
    integers: Texts = (),
    functions: Texts = (),
    define: Texts = (),
    timeout: float | None = None,
) -> Verdict:
    """Decide one equation: text, LaTeX, or a SymPy `Eq`. A false one is no error.

    `where` is a condition or several, as text or SymPy relations. `model` is "scalar" by
    default; with "none", no name of the paper is built in. `nu` and `speed` fix those.
    `symbols`, `integers` and `functions` declare names, and `define` takes definitions.
    After `timeout` seconds the formula is undecided.

    >>> verdict = check("sqrt(k^2) = k")
    >>> verdict.status, verdict.witness["k"] < 0
    ('refuted', True)
    >>> check(r"\\delta G^{(1)} = m f + \\Pi[f]", latex=True).method
    'exact'

    SymPy's symbols need no declaration, and keep their assumptions. An equation that has
    none of the paper's distinctive names, such as V, alpha or f(z, t), is in no model.

    >>> import sympy as sp
    >>> x = sp.Symbol("x", positive=True)
    >>> check(sp.Eq(sp.sqrt(x**2 + 2 * x + 1), x + 1)).status
    'holds'
    """
    conditions = list(where) if isinstance(where, list | tuple) else [where]
    flags: dict[str, Any] = {
        "latex": latex,
        "model": model,
        "conditions": [x for x in conditions if x is not None],
        "symbols": _names(symbols),
        "integers": _names(integers),
        "functions": _names(functions),
        "definitions": _texts(define),
        "timeout": timeout,
        "nu": [] if nu is None else reals("nu", nu).ravel().tolist(),
        "speed": [] if speed is None else reals("speed", speed).ravel().tolist(),
    }
    renamed: dict[str, str] = {}
    if foreign := [
        x for x in [formula, *flags["conditions"]] if not isinstance(x, str)
    ]:
        for x in foreign:
            if not hasattr(x, "free_symbols"):
                raise TypeError(f"expected text or a SymPy relation, not {x!r}")
        from ._from_sympy import settled, translate

        if (status := settled(formula)) is not None:
            text = f"verdict: {status}, by SymPy alone; Eq(..., evaluate=False) has it checked here"
            return Verdict(status, text, {"verdict": status, "method": "sympy"})
        formula, renamed = translate(formula, flags)
    if flags["model"] is None:
        flags["model"] = "scalar"
    with shown(None, "checking") as tell:
        document, text = _native.check(formula, flags, tell)
    details = json.loads(document)
    if witness := details.get("refutation", {}).get("witness"):
        witness["at"] = {renamed.get(key, key): x for key, x in witness["at"].items()}
    return Verdict(details["verdict"], text, details)


class Report(_Finding):
    """What many statements come to. It is true only if the command would exit with 0.

    `details` is the command's JSON, and `text` what it prints.
    """

    @property
    def claims(self) -> list[dict[str, Any]]:
        """Each claim or statement, with its "equation", "status", "method" and so on."""
        return list(self.details["claims"])

    def _repr_html_(self) -> str:
        return _notebook.report(self.claims)


def verify(
    *paths: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    notes: str | os.PathLike[str] | None = None,
    only: Texts = (),
    model: Model | Literal["none"] | None = None,
    mutate: bool = False,
    timeout: float | None = None,
    progress: Progress = None,
) -> Report:
    """Check a LaTeX manuscript, or claim files; with no path, the paper's claims.

    `notes` is a manuscript's notes. `only` keeps the ids or equations that match a
    pattern, and `model` those of one theory. `mutate` also requires that each claim is
    refuted once a sign, a coefficient or an exponent in it is changed. A claim that takes
    more than `timeout` seconds is undecided.

    >>> report = verify(only="A.34")
    >>> report.status, [claim["method"] for claim in report.claims]
    ('holds', ['exact'])
    """
    files: list[str | os.PathLike[str]] = []
    for path in paths:
        files.extend([path] if isinstance(path, str | os.PathLike) else path)
    if paths and not files:
        raise ValueError("the list of files is empty, so there is nothing to verify")
    with shown(progress, "verifying") as tell:
        status, document, text = _native.verify(
            files, notes, _texts(only), model, mutate, timeout, tell
        )
    return Report(status, text, json.loads(document))  # type: ignore[arg-type]
