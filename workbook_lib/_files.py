"""Where the workbook's own data and notebooks are, in a checkout or an installed copy."""

from functools import cache
from pathlib import Path

import pandas as pd

_PACKAGE = Path(__file__).resolve().parent
_HOME = _PACKAGE if (_PACKAGE / "data").is_dir() else _PACKAGE.parent
DATA = _HOME / "data"
NOTEBOOKS = _HOME / "notebooks"


@cache
def constants(name: str) -> pd.DataFrame:
    """A file of published coefficients. The frame is shared: never change it."""
    return pd.read_csv(DATA / "models" / f"{name}.csv")
