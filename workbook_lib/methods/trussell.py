"""Trussell's version of Brass's method (UN Manual X, 1983, chapter III)."""

import pandas as pd

from .._options import Date
from ..life_tables._models import model
from ._coefficients import arrays
from ._finish import finish
from ._table import AGE_GROUPS, Table, parity_ratios


def trussell(
    table: pd.DataFrame,
    *,
    family: str,
    date: Date | None = None,
    sex: str = "both",
    sex_ratio: float = 1.05,
    p1_p2: float | None = None,
    p2_p3: float | None = None,
    conversion: str = "levels",
) -> pd.DataFrame:
    """Child mortality from reports by age of mother, with a Coale-Demeny family."""
    c = arrays("trussell", family)
    reports = Table(table, AGE_GROUPS)
    parity, proportion_dead = reports.parities_and_proportions()
    r1, r2 = parity_ratios(parity, p1_p2, p2_p3).T[:2, :, None]

    k = c.k_a + c.k_b * r1 + c.k_c * r2
    years_ago = c.t_a + c.t_b * r1 + c.t_c * r2

    m = model(family, sex, sex_ratio)
    return finish(
        reports, proportion_dead, c.n, k, years_ago, model=m, date=date, conversion=conversion
    )
