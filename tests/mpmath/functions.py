"""Writes functions.txt: values from mpmath that the enclosures must hold.

Usage: python functions.py [RANDOM_POINTS] > functions.txt
A row is a name, a parameter, the two parts of the argument, and those of the value.
"""

import random
import sys
from collections.abc import Callable

import mpmath

mpmath.mp.dps = 100
DIGITS = 45

PLAIN = (
    "sqrt exp log sin cos tan sinh cosh tanh asin acos atan asinh acosh atanh arg sign"
)
SPECIAL = "gamma rgamma erf erfc"
ORDERS = [0, 1, 2, -3, 17, 0.5, -0.25, 2.75, -7.5]
PARAMETERS = {
    "power": [-3, 7, 0.5, -1.5, 0.3, -2.7],
    "psi": [0, 0, 1, 2, 7],
    **{f"bessel{kind}": ORDERS for kind in "jyik"},
}
# On the cuts, tiny, and large enough to leave the range of a double.
POINTS = [0.75, -2.5, 2.5j, -2.5j, 1e-30, 1e-20 - 3e-20j, 2000.5, -2000.5]


def function(name: str, parameter: float) -> Callable[[mpmath.mpc], mpmath.mpc]:
    if name == "power":
        return lambda z: mpmath.power(z, parameter)
    if name in PARAMETERS:
        return lambda z: getattr(mpmath, name)(parameter, z)
    return lambda z: getattr(mpmath, name)(z)


def random_point(source: random.Random) -> complex:
    def part() -> float:
        return float(f"{source.choice([-1, 1]) * 10 ** source.uniform(-2, 2.3):.4g}")

    return source.choice([abs(part()), part(), complex(part(), part())])


def main() -> None:
    source = random.Random(1)
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 6
    for name in [*PLAIN.split(), *SPECIAL.split(), *PARAMETERS]:
        more = count * (3 if name in PARAMETERS else 1)
        for point in POINTS + [random_point(source) for _ in range(more)]:
            parameter = source.choice(PARAMETERS.get(name, [0]))
            z = complex(point)
            if name in ("gamma", "psi") and z == min(0, round(z.real)):
                continue
            if (name, z * z) in (("atanh", 1), ("atan", -1)):
                continue
            argument = mpmath.mpc(z) if z.imag else mpmath.mpf(z.real)
            value = mpmath.mpc(function(name, parameter)(argument))
            parts = (mpmath.nstr(part, DIGITS) for part in (value.real, value.imag))
            print(name, parameter, z.real, z.imag, *parts)


if __name__ == "__main__":
    main()
