"""The `crackfront` command that the wheel installs."""

import signal
import sys

from . import _native


def main() -> int:
    """Run the command, and return its exit status."""
    # Python's own handler would hold Ctrl-C back until the command had finished.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(["crackfront", *sys.argv[1:]])
