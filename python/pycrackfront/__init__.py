"""The energy release rate G of a moving, curved crack front.

Speeds are in units of the shear wave speed, and fields vary as exp(i(kz + omega t)).

>>> import pycrackfront as cf
>>> print(cf.kernel("g", model="scalar", speed=[0.0, 0.6]))
[1.  0.5]
>>> print(cf.derive("dG1", model="mode1"))
dG1 = -2*P1[f]
>>> cf.check("sqrt(k^2) = k", where="k > 0").status
'holds'
"""

from . import testing
from ._common import CrackfrontWarning, Result
from ._formulae import ClosedForm, Report, Verdict, check, derive, verify
from ._fronts import release_rate, release_rate_on_waves, simulate
from ._kernels import kernel
from ._native import VERSION as __version__
from ._native import NotConvergedError

__all__ = [
    "ClosedForm",
    "CrackfrontWarning",
    "NotConvergedError",
    "Report",
    "Result",
    "Verdict",
    "__version__",
    "check",
    "derive",
    "kernel",
    "release_rate",
    "release_rate_on_waves",
    "simulate",
    "testing",
    "verify",
]
