import numpy as np
import pytest
from conftest import Command
from numpy.testing import assert_allclose, assert_array_equal

import pycrackfront as cf

Z, T = np.arange(32) * np.pi / 16, np.arange(40)[:, None] * 0.125
FRONT = 0.4 * T + 0.02 * np.cos(Z - 0.3 * T)
SPACING = {"dz": np.pi / 16, "dt": 0.125}
MAP = 1 + 0.05 * np.outer([0, 1, 1, 0], np.cos(Z))


def assert_columns(result: cf.Result, table: np.ndarray) -> None:
    for name in set(table.dtype.names) - {"z", "t"}:
        assert_allclose(
            result[name].ravel(), table[name], rtol=1e-14, atol=0, err_msg=name
        )


@pytest.mark.parametrize(
    ("flags", "options"),
    [("--order 4", {"order": 4}), ("--method direct", {"method": "direct"})],
)
def test_waves_give_the_command_s_columns(
    command: Command, flags: str, options: dict
) -> None:
    line = "release-rate --speed 0.3 --wave 0.05,1,-0.2 --wave 0.01,2,-0.4,1 --z 0:2:3 --t 0:1:2"
    waves = [(0.05, 1, -0.2), (0.01, 2, -0.4, 1)]
    result = cf.release_rate_on_waves(
        waves, speed=0.3, z=[0, 1, 2], t=[[0], [1]], **options
    )
    assert_columns(result, command.table(f"{line} {flags}"))


@pytest.mark.filterwarnings("ignore::pycrackfront.CrackfrontWarning")
@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("", {}),
        ("--order 1 --boundary mirror", {"order": 1, "boundary": "mirror"}),
        ("--smooth auto --with-front", {"smooth": "auto"}),
        (
            "--smooth 0.2,0.1 --boundary open --shear-speed 2",
            {"smooth": (0.2, 0.1), "boundary": "open", "shear_speed": 2},
        ),
    ],
)
def test_a_front_gives_the_command_s_columns(
    command: Command, flags: str, options: dict
) -> None:
    np.save("front.npy", FRONT)
    line = f"release-rate --model mode1 --front front.npy --dz {np.pi / 16} --dt 0.125 {flags}"
    result = cf.release_rate(
        np.asfortranarray(FRONT), model="mode1", **SPACING, **options
    )
    assert_columns(result, command.table(line))
    assert_array_equal(result, result.G)


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("", {}),
        ("--order 1", {"order": 1}),
        ("--law paper --rate-dependence 1", {"law": "paper", "rate_dependence": 1}),
    ],
)
def test_a_run_gives_the_command_s_frames(
    command: Command, flags: str, options: dict
) -> None:
    np.save("map.npy", MAP)
    line = (
        "simulate --toughness map.npy --dz 1 --dx 1 --speed 0.4 --duration 4 --every 1"
    )
    table = command.table(f"{line} {flags}")
    run = cf.simulate(MAP, dz=1, dx=1, speed=0.4, duration=4, **options)
    assert_array_equal(run.f.ravel(), table["f"])
    assert run.summary["mean_speed"] == pytest.approx(0.4, abs=0.01)
    assert_array_equal(
        np.meshgrid(run.z, run.t), [table[x].reshape(5, 32) for x in "zt"]
    )


@pytest.mark.filterwarnings("ignore::pycrackfront.CrackfrontWarning")
def test_every_form_of_a_front_gives_its_g() -> None:
    static = 0.4 * T + 0.02 * np.cos(Z)
    expected = cf.release_rate(static, **SPACING).G
    z, t = np.meshgrid(Z, T)
    lost = np.ma.masked_array(static, mask=t == 1)
    for result in [
        cf.release_rate(static, z=Z, t=T.ravel()),
        cf.release_rate(static.ravel()[::-1], z=z.ravel()[::-1], t=t.ravel()[::-1]),
        cf.release_rate(lost, smooth=(0.05, 0.125), **SPACING),
        cf.release_rate(
            arrival=(0.4 * T - 0.02 * np.cos(Z)) / 0.4, dz=np.pi / 16, dx=0.05
        ),
    ]:
        assert_allclose(result.G[20], expected[20], atol=1e-4)
    with pytest.raises(ValueError, match='smooth="auto"'):
        cf.release_rate(lost, **SPACING)
    with pytest.raises(TypeError, match="dt"):
        cf.release_rate(static, dz=1)


def test_doubts_are_warnings() -> None:
    with pytest.warns(cf.CrackfrontWarning, match="not converging"):
        cf.release_rate_on_waves([2, 1, 0], speed=0.3, order=8)
    with pytest.warns(cf.CrackfrontWarning, match="ends"):
        cf.release_rate(0 * T + 0.01 * Z, speed=0.4, **SPACING)
    with pytest.warns(cf.CrackfrontWarning, match="mode1") as caught:
        cf.release_rate_on_waves([0.1, 1, 0], speed=0.3, nu=0.2)
    assert caught[0].filename == __file__


def test_bad_input_is_refused() -> None:
    run = {"dz": 1, "dx": 1, "speed": 0.4, "duration": 1}
    for cause, call in [
        ("three or four", lambda: cf.release_rate_on_waves([(1, 1)], speed=0)),
        ("order", lambda: cf.release_rate_on_waves([(1, 1, 0)], speed=0, order=-1)),
        (
            "speed",
            lambda: cf.release_rate_on_waves([(1, 1, 2)], speed=0, method="direct"),
        ),
        ("matrix", lambda: cf.release_rate(np.zeros((2, 2, 2)), **SPACING)),
        ("", lambda: cf.release_rate([], **SPACING)),
        ("dz", lambda: cf.release_rate(FRONT, dz=0, dt=1)),
        ("toughness", lambda: cf.simulate(-MAP, **run)),
        ("", lambda: cf.simulate([[]], **run)),
        ("limit|memory", lambda: cf.simulate(MAP, **run | {"duration": 1e15})),
    ]:
        with pytest.raises(ValueError, match=cause or None):
            call()


@pytest.mark.filterwarnings("ignore::pycrackfront.CrackfrontWarning")
def test_a_blow_up_keeps_its_frames() -> None:
    rough = {"contrast": 0.3, "points": 32, "damping": False, "model": "mode1"}
    with pytest.raises(cf.NotConvergedError) as caught:
        cf.simulate("random", dz=1, speed=0.8, duration=500, **rough)
    assert 1 < len(caught.value.result.t) < 500
