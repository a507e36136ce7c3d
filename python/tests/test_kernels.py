import multiprocessing
import sys
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from conftest import Command
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, optimize, special

import pycrackfront as cf

a2 = partial(cf.kernel, "A2", speed=0.4)


def test_a_grid_has_the_bits_of_the_command(command: Command) -> None:
    table = command.table(
        "kernel A2 Lambda3m --nu 0:0.25:2 --speed 0:0.5:3 --k -1:2:4 --t 0:59:60 --omega 1.5"
    )
    nu, speed, k, t = np.ix_([0, 0.25], [0, 0.25, 0.5], range(-1, 3), range(60))
    assert_array_equal(a2(nu=nu, speed=speed, k=k, t=t).ravel(), table["A2"])
    factor = cf.kernel("Lambda3m", nu=nu, speed=speed, k=k, omega=1.5).ravel()
    assert_array_equal(factor, (table["Lambda3m_re"] + 1j * table["Lambda3m_im"])[::60])


def test_any_layout_and_real_type_gives_the_values_of_single_calls() -> None:
    t = np.arange(12.0).reshape(3, 4)
    expected = np.vectorize(lambda t: a2(k=2, t=float(t)))(t)
    unaligned = np.frombuffer(b"\0" + t.tobytes(), offset=1).reshape(3, 4)
    kinds = ["u1", "i8", "f2", ">f8", np.longdouble, object]
    for same in [t.tolist(), np.asfortranarray(t), unaligned, *map(t.astype, kinds)]:
        assert_array_equal(a2(k=2, t=same), expected)
    assert_array_equal(a2(k=2, t=t[::-1, ::2].T), expected[::-1, ::2].T)
    for one in [3, np.float32(3), np.array(3), Fraction(3)]:
        value = a2(k=2, t=one)
        assert isinstance(value, float) and value == expected[0, 3]
    assert a2(k=[[1]], t=np.empty((2, 0))).shape == (2, 0)


@pytest.mark.parametrize(
    ("name", "inputs", "line"),
    [
        ("g", {"speed": [0.1, 0.95]}, "--speed 0.95"),
        ("g", {"speed": 0, "nu": 0.5, "model": "scalar"}, "--speed 0 --nu 0.5"),
        ("p1", {"speed": 0, "s": 0}, "--speed 0 --s 0"),
        ("c", {"model": "scalar"}, "--model scalar"),
        ("A1", {"speed": 0, "k": 1e200, "t": 1e200}, "--speed 0 --k 1e200 --t 1e200"),
    ],
)
def test_bad_values_get_the_command_s_message(
    command: Command, name: str, inputs: dict, line: str
) -> None:
    with pytest.raises(ValueError) as caught:
        cf.kernel(name, **inputs)
    done = command.run(f"kernel {name} {line}")
    assert done.returncode == 2 and str(caught.value) in done.stderr


@pytest.mark.parametrize(
    ("error", "cause", "inputs"),
    [
        (TypeError, "A2 needs t", {}),
        (TypeError, "t must be real", {"t": 1j}),
        (TypeError, "t must be real", {"t": "1"}),
        (TypeError, "t must be real", {"t": {1: 2}}),
        (ValueError, "t must be finite", {"t": 10**400}),
        (ValueError, "t must be a finite", {"t": [1] * 999 + [np.nan]}),
        (ValueError, "t must be a finite", {"t": np.ma.masked_equal([1, 2], 2)}),
        (ValueError, r"nu \(3,\) with t \(2,\)", {"t": [1, 2], "nu": [0, 0, 0]}),
        (ValueError, "scalar, mode1", {"t": 1, "model": "mode2"}),
    ],
)
def test_bad_arguments_are_named(error: type, cause: str, inputs: dict) -> None:
    with pytest.raises(error, match=cause):
        a2(k=1, **inputs)


def test_an_unused_input_earns_a_warning_at_the_caller() -> None:
    with pytest.warns(cf.CrackfrontWarning, match="s is ignored") as caught:
        cf.kernel("g", speed=0.4, s=1)
    assert caught[0].filename == __file__


def sweep(count: int) -> float:
    return a2(k=1, t=np.linspace(0, 1, count))[-1]


@pytest.mark.skipif(sys.platform != "linux", reason="it needs fork")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_child_has_threads_of_its_own() -> None:
    expected = sweep(20_000)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(sweep, [20_000]).get(timeout=120) == expected


def printed_a2(nu: float, speed: float, k: float, t: float) -> float:
    """A2 as Kolvin and Adda-Bedia print it, by SciPy."""
    a = np.sqrt((2 - 2 * nu) / (1 - 2 * nu))

    def product(x: float) -> float:
        return 4 * np.sqrt(abs((1 - x * x / a**2) * (x * x - 1)))

    def wave(eta: float) -> float:
        u = np.sqrt(eta**2 - speed**2)
        return eta / u * special.jv(2, u * abs(k) * t) / (u * abs(k) * t)

    def cut(eta: float) -> float:
        u = np.sqrt(eta**2 - speed**2)
        j1, j3 = special.jv([1, 3], u * abs(k) * t)
        theta = 2 / np.pi * np.arctan2(product(eta), (2 - eta**2) ** 2)
        return theta * ((3 + 4 * (speed / u) ** 2) * j3 - j1) / (4 * u)

    c = optimize.brentq(lambda x: product(x) - (2 - x * x) ** 2, 0.5, 1)
    return abs(k) ** 3 * (
        2 * wave(c) - wave(a) - integrate.quad(cut, 1, a, limit=200)[0]
    )


def test_the_printed_a2_has_the_wrong_sign_and_its_correction_passes() -> None:
    with pytest.raises(AssertionError, match="wrong sign.*\n.*as the paper prints it"):
        cf.testing.assert_kernel("A2", printed_a2)
    cf.testing.assert_kernel("A2", lambda **at: -printed_a2(**at))


def test_the_guard_names_a_regime_and_takes_fixed_inputs() -> None:
    def principal(speed: float, s: float) -> complex:
        return np.sqrt(1 - speed**2 - s**2 + 0j) / (2 - 2 * speed**2)

    with pytest.raises(AssertionError, match=r"(?s)conjugates.*s\s+<\s+0"):
        cf.testing.assert_kernel("P1", principal, model="scalar")
    cf.testing.assert_kernel("P1", principal, model="scalar", s=2)
    cf.testing.assert_kernel("A2", lambda k, t: a2(k=k, t=t), nu=0.3, speed=0.4)


def test_the_guard_passes_nothing_that_is_not_a_number() -> None:
    with pytest.raises(AssertionError, match="NaN"):
        cf.testing.assert_kernel("g", lambda **_: np.nan)
    with pytest.raises(TypeError, match="one number"):
        cf.testing.assert_kernel("g", lambda **_: None)
    with pytest.raises(ZeroDivisionError):
        cf.testing.assert_kernel("g", lambda nu, speed: 1 / speed)
    with pytest.raises(ValueError, match="tolerance"):
        cf.testing.assert_kernel("g", lambda **_: 0, tolerance=np.nan)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("model", ["scalar", "mode1"])
def test_exported_code_works_on_arrays(model: str) -> None:
    code: dict = {}
    for name in ["Lambda3m", "H2"]:
        exec(cf.derive(name, model=model).export("python"), code)  # noqa: S102
    nu, speed, k, omega = np.ix_([-0.2, 0.45], [0, 0.5], [-1, 0, 2], [-1.2, 0, 0.3, 9])
    medium = [speed] if model == "scalar" else [nu, speed]
    expected = cf.kernel("Lambda3m", model=model, nu=nu, speed=speed, k=k, omega=omega)
    found = code["Lambda3m"](*medium, [k], [omega])
    assert_allclose(
        np.broadcast_to(found, expected.shape), expected, rtol=1e-10, atol=1e-10
    )

    h2 = partial(code["H2"], *[0.3, 0.5][-len(medium) :])
    k = np.array([-1.0, 0.5, 2.0])
    assert_allclose(h2([k, 1], [0.2, k]), [h2([x, 1], [0.2, x]) for x in k])
    with pytest.raises(ValueError, match="2 finite values"):
        h2([k, np.nan], [k, k])
