"""Importing this makes `pairscan` the package of this very workflow, installed or not.

Its parent folder is not put on the path: in an install that is site-packages, which would hide the
packages of a job's Conda environment.
"""

import importlib.util
import sys
from pathlib import Path

_ROOT = Path(__file__).resolve().parents[2]
# A wheel has the workflow inside the package, and a clone has them side by side.
_INIT = (_ROOT / "pairscan" if (_ROOT / "pairscan").is_dir() else _ROOT) / "__init__.py"

if "pairscan" not in sys.modules:
    _spec = importlib.util.spec_from_file_location("pairscan", _INIT)
    assert _spec and _spec.loader
    sys.modules["pairscan"] = importlib.util.module_from_spec(_spec)
    _spec.loader.exec_module(sys.modules["pairscan"])
