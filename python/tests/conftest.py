import io
import subprocess
import sysconfig
from pathlib import Path

import numpy as np
import pytest

COMMAND = Path(sysconfig.get_path("scripts")) / "crackfront"


class Command:
    """The installed command, which the functions must agree with."""

    path = COMMAND

    def run(self, line: str) -> subprocess.CompletedProcess[str]:
        words = [COMMAND, *line.split()]
        return subprocess.run(words, capture_output=True, text=True, check=False)

    def table(self, line: str) -> np.ndarray:
        done = self.run(line)
        assert done.returncode == 0, done.stderr
        return np.genfromtxt(io.StringIO(done.stdout), delimiter=",", names=True)


@pytest.fixture
def command(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Command:
    monkeypatch.chdir(tmp_path)
    return Command()
