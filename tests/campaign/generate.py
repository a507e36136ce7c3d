"""Turns the templates of families.txt into cases, each with a truth that mpmath has confirmed."""

import hashlib
import json
import random
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import draws
import symbolic
from oracle import NoValue, parse, spell
from truth import Statement, is_coarse

HERE = Path(__file__).parent
FLAGS = ("where", "integer", "function", "define")
NAMES = [("x", "y")] * 3 + [
    ("t", "z"),
    ("k", "m"),
    ("theta", "phi"),
    ("s", "omega"),
    ("V", "c"),
]
LATEX_SHARE = 0.3
Case = dict[str, Any]


@dataclass
class Family:
    name: str
    is_ordinary: bool
    weight: int
    model: str
    templates: list[str] = field(default_factory=list)


class Unconfirmed(Exception):
    """mpmath contradicts what a template says of itself."""


def families() -> list[Family]:
    found: list[Family] = []
    for line in (HERE / "families.txt").read_text().splitlines():
        if heading := re.fullmatch(
            r"\[(.*): (ordinary|hard), (\d+)(?:, (\w+))?\]", line
        ):
            name, kind, weight, model = heading.groups("none")
            found.append(Family(name, kind == "ordinary", int(weight), model))
        elif line and not line.startswith("#"):
            found[-1].templates.append(line)
    return found


def statement(case: Case, formula: str | None = None) -> Statement:
    """What the oracle evaluates for a case: its formula, or an equivalent with no integral."""
    flags = {flag: case.get(flag, []) for flag in FLAGS}
    text = formula or case.get("same") or case["formula"]
    return Statement(text, **flags, model=case["model"], hints=case.get("hints", {}))


def tidy(formula: str) -> str:
    return " = ".join(spell(parse(side)) for side in formula.split(" = "))


def instance(template: str, model: str, draw: random.Random) -> Case:
    formula, *options = draws.fill(template, draw).split(" ; ")
    case: Case = {"model": model}
    hints = {}
    for option in options:
        key, _, value = option.partition(" ")
        if key in FLAGS:
            case.setdefault(key, []).append(value)
        else:
            hints[key] = value
    if "about" in hints and hints["about"] != "inf":
        hints["about"] = str(
            Statement("0 = 0").read_point(f"x = {hints['about']}")["x"]
        )
    left, right = formula.split(" = ")
    if right == "SERIES":
        right = draws.series(left, hints, draw.randint(1, 3))
    elif right in symbolic.REWRITES:
        right = symbolic.rewritten(right, left)
    elif right == "VALUE":
        value = complex(Statement(f"{left} = 0").values({}, 40)[0])
        if not 1e-200 < abs(value) < 1e200:
            raise NoValue
        left, right = (
            f"less(abs({left} - ({value.real:.12g} + {value.imag:.12g}*I)), {abs(value) / 1e9:.1e})",
            "1",
        )
    return case | {"formula": tidy(f"{left} = {right}"), "hints": hints}


def spoiled(case: Case, draw: random.Random) -> Case:
    """A near miss of a true case. An integral keeps its closed form, for the oracle to use."""
    left, right = case["formula"].split(" = ")
    hints, is_slow = case["hints"], is_coarse(left) or "same" in case
    finest = 4 if is_slow or case["model"] != "none" else 14
    if "miss" in hints and draw.random() < 0.6:
        wrong = spell(parse(hints["miss"]))
    elif case.get("where") and not is_slow and draw.random() < 0.3:
        return case | {"where": case["where"][1:]}
    elif "O(" in right and draw.random() < 0.3:
        wrong = re.sub(r"O\((.*)\)$", lambda order: f"O({higher(order[1])})", right)
    elif is_slow or draw.random() < 0.7:
        wrong = draws.near_miss(right, draw, finest)
    else:
        return case | {"formula": f"{draws.near_miss(left, draw, finest)} = {right}"}
    missed = case | {"formula": f"{left} = {wrong}"}
    if "same" in case:
        missed["same"] = tidy(hints["same"].replace("RIGHT", f"({wrong})"))
    elif is_slow:
        missed["same"] = f"{right} = {wrong}"
    return missed


def higher(order: str) -> str:
    return re.sub(r"\^(\d+)$", lambda n: f"^{int(n[1]) + 1}", order)


def renamed(case: Case, draw: random.Random) -> Case:
    """Other letters for x and y. Some are the paper's, which must mean nothing without a theory."""
    text, names = json.dumps(case), draw.choice(NAMES)
    if (
        case["model"] != "none"
        or "text" in case
        or re.search(rf"\b({'|'.join(names)})\b", text)
    ):
        return case
    return json.loads(re.sub(r"\b[xy]\b", lambda name: names[name[0] == "y"], text))


def labelled(template: str, model: str, draw: random.Random) -> Case | None:
    mark = template[0] if template[0] in "!?~" else ""
    case = instance(template.removeprefix(mark), model, draw)
    hints = case["hints"]
    if "latex" in hints:
        case["text"] = hints.pop("latex")
    if "same" in hints:
        case["same"] = tidy(
            hints["same"].replace("RIGHT", f"({case['formula'].split(' = ')[1]})")
        )
    if mark == "?":
        if not is_coarse(case["formula"]) and statement(case).is_true()[0] is not None:
            raise Unconfirmed(case)
        return case | {"truth": "meaningless"}
    wants_miss = not mark.strip("~") and "text" not in case and draw.random() < 0.5
    # A near miss is false by its own witness, unless it leans on the closed form of the original.
    if not wants_miss or is_coarse(case["formula"]):
        truth, witness = statement(case).is_true()
        if truth is None:
            if is_coarse(case["formula"]):
                raise Unconfirmed(case)
            return None
        if mark != "~" and truth == (mark == "!"):
            if mark == "!":
                return None
            raise Unconfirmed(case, witness)
    if wants_miss:
        case = spoiled(case, draw)
        truth, witness = statement(case).is_true()
        if truth is not False:
            return None
    if not truth:
        case["witness"] = ", ".join(
            f"{name} = {value}" for name, value in witness.items()
        )
    return case | {"truth": "true" if truth else "false"}


def generate(family: Family, seed: int, count: int, cases: list[Case]) -> None:
    """Extends `cases`, which are distinct, to `count`. A shorter run is the start of a longer one."""
    seen = {json.dumps([case.get(key) for key in ("text", *FLAGS)]) for case in cases}
    attempt = cases[-1]["attempt"] if cases else 0
    while len(cases) < count and attempt < 20 * count + 100:
        attempt += 1
        draw = random.Random(f"{seed} {family.name} {attempt}")
        try:
            case = labelled(draw.choice(family.templates), family.model, draw)
        except NoValue:
            continue
        except Unconfirmed as error:
            print(f"left out, since mpmath does not confirm it: {error}")
            continue
        if not case:
            continue
        case = renamed(case, draw)
        if (
            "text" not in case
            and family.model == "none"
            and draw.random() < LATEX_SHARE
        ):
            case["text"] = symbolic.latex(case["formula"])
        case["latex"] = bool(case.get("text"))
        case["text"] = case.get("text") or case["formula"]
        key = json.dumps([case.get(key) for key in ("text", *FLAGS)])
        if key not in seen:
            seen.add(key)
            cases.append(case | {"family": family.name, "attempt": attempt})


def cached(family: Family, seed: int, count: int, folder: Path) -> list[Case]:
    sources = ["oracle", "truth", "draws", "symbolic", "generate"]
    recipe = [(HERE / f"{name}.py").read_text() for name in sources] + [
        repr(family),
        str(seed),
    ]
    path = folder / f"{hashlib.sha256(''.join(recipe).encode()).hexdigest()[:16]}.json"
    cases = json.loads(path.read_text()) if path.exists() else []
    if len(cases) < count:
        generate(family, seed, count, cases)
        folder.mkdir(parents=True, exist_ok=True)
        path.with_suffix(".part").write_text(json.dumps(cases))
        path.with_suffix(".part").replace(path)
    return cases[:count]
