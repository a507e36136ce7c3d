import doctest
import importlib
import pkgutil
import re
import runpy
import signal
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pandas
import pytest
import scipy.io
from conftest import Command

import pycrackfront as cf

FOLDER = Path(__file__).parents[1]
MODULES = ["", *(f".{module.name}" for module in pkgutil.iter_modules(cf.__path__))]


def test_the_docstrings_examples_run() -> None:
    modules = [importlib.import_module(f"pycrackfront{name}") for name in MODULES]
    results = [doctest.testmod(x, optionflags=doctest.ELLIPSIS) for x in modules]
    assert sum(x.failed for x in results) == 0 < sum(x.attempted for x in results)


@pytest.mark.filterwarnings("ignore::pycrackfront.CrackfrontWarning")
def test_the_manual_s_examples_run(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.chdir(tmp_path)
    x = 300 * 1e-6 * np.arange(40)[:, None] + 1e-5 * np.cos(np.arange(32) * np.pi / 16)
    scipy.io.savemat("front.mat", {"x": x})
    with h5py.File("front.h5", "w") as file:
        file["x"] = x
    pandas.DataFrame(x).to_excel("front.xlsx", header=False, index=False)
    places = [FOLDER / "library.md", FOLDER.parent / "docs/computing/library.md"]
    manual = next(filter(Path.exists, places)).read_text(encoding="utf-8")
    scope: dict = {}
    for block in re.findall(r"```python\n(.*?)```", manual, re.DOTALL):
        if "my_code" not in block:
            exec(block, scope)  # noqa: S102
    assert scope["rate"].speed == pytest.approx(300)


def test_the_example_draws_the_paper_s_figures(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setattr(sys, "argv", ["figures.py", str(tmp_path)])
    runpy.run_path(str(FOLDER / "examples/figures.py"), run_name="__main__")
    assert len(list(tmp_path.glob("figure-[234].png"))) == 3


def test_the_command_has_the_package_s_version_and_its_own_statuses(
    command: Command,
) -> None:
    assert command.run("--version").stdout == f"crackfront {cf.__version__}\n"
    statuses = [
        command.run(f"check {claim}").returncode for claim in ["k=k", "k=1", "k="]
    ]
    assert statuses == [0, 1, 2]


INTERRUPTED = """
import signal, threading, time, numpy as np, pycrackfront as cf
signal.signal(signal.SIGINT, signal.default_int_handler)
# The timer's thread runs only if the call has released the GIL.
threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
try:
    cf.{call}
except KeyboardInterrupt:
    # The work must have stopped, and not just the wait for it.
    time.sleep(0.5)
    before = time.process_time()
    time.sleep(0.5)
    assert not {is_prompt} or time.process_time() - before < 0.1
    print("interrupted", cf.kernel("g", speed=0))
"""


@pytest.mark.parametrize(
    "call",
    [
        "kernel('Lambda64m', speed=0.4, k=1, omega=np.linspace(0, 3, 10**7))",
        "simulate(1 + 1e-3 * np.cos(np.arange(256) * np.pi / 128), dz=1, speed=0.4, duration=1e4)",
        "derive('dG7', model='mode1', form='canonical')",
        "verify(mutate=True)",
        "check('sum(sum(1/(m^2*n^2), m, 1, inf), n, 1, inf) = pi^4/36', model='none')",
    ],
)
def test_ctrl_c_stops_a_long_call_and_leaves_python_working(call: str) -> None:
    words = [
        sys.executable,
        "-c",
        INTERRUPTED.format(call=call, is_prompt="check" in call),
    ]
    done = subprocess.run(
        words, capture_output=True, text=True, timeout=120, check=False
    )
    assert (done.stdout, done.stderr, done.returncode) == ("interrupted 1.0\n", "", 0)


@pytest.mark.skipif(sys.platform == "win32", reason="it needs signals")
def test_ctrl_c_stops_the_command(command: Command) -> None:
    line = "kernel Lambda2m --speed 0.4 --k 1 --omega 0:3:10000000"
    with subprocess.Popen(
        [command.path, *line.split()],
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # noqa: PLW1509
    ) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        process.communicate(timeout=120)
    assert process.returncode in (-signal.SIGINT, 130)
