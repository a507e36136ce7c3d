"""The cost of `pycrackfront.kernel` beside the Rust library's sweep, and SciPy's quad.

Install a release build (`pip install .`), then run this file. Times are CPU times, each the
least of several turns. It exits with 1 if a target is missed.
"""

from __future__ import annotations

import sys
import time
import warnings
from functools import partial

import numpy as np
from kernels_baselines import a_by_quad, best_time, make_crack, p_by_quad

import pycrackfront as cf
from pycrackfront._native import time_sweep

NU, SPEED, POINTS, CALLS, TURNS = 0.3, 0.4, 1_000_000, 200, 9
SWEEP_TARGET, CALL_TARGET = 1.2, 1 / 20


def measure(name: str) -> bool:
    is_p = name[0] == "P"
    points = np.linspace(0, 3, POINTS) if is_p else np.linspace(0.1, 50, POINTS)

    def ours(x: np.ndarray | float) -> np.ndarray:
        if is_p:
            return cf.kernel(name, nu=NU, speed=SPEED, s=x)  # type: ignore[no-any-return]
        return cf.kernel(name, nu=NU, speed=SPEED, k=1.0, t=x)  # type: ignore[no-any-return]

    rust = python = np.inf
    for _ in range(TURNS):
        rust = min(rust, time_sweep(name, NU, SPEED, points, time.process_time))
        python = min(python, best_time(partial(ours, points), 1)[0])

    few = points[:: POINTS // CALLS].tolist()
    by_quad = partial(
        p_by_quad if is_p else a_by_quad, make_crack(NU, SPEED, int(name[1]))
    )
    call, values = best_time(lambda: np.array([ours(x) for x in few]), TURNS)
    quad, expected = best_time(lambda: np.array([by_quad(x) for x in few]), 2)
    np.testing.assert_allclose(values, expected, rtol=0, atol=1e-9)
    print(
        f"{name}: 10^6 points in {1e3 * python:.0f} ms, {python / rust:.2f} of Rust's time; "
        f"one call in {1e6 * call / CALLS:.1f} us, 1/{quad / call:.0f} of quad's"
    )
    return bool(python <= SWEEP_TARGET * rust and call <= CALL_TARGET * quad)


if __name__ == "__main__":
    warnings.filterwarnings("ignore", module="kernels_baselines")
    met = [measure(name) for name in ("P1", "P2", "A1", "A2")]
    sys.exit(not all(met))
