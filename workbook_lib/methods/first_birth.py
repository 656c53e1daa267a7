"""Hill and Figueroa's method (1999), which groups mothers by time since their first birth."""

import pandas as pd

from .._files import constants
from .._options import Date, choose
from ..life_tables._models import model
from ._coefficients import arrays
from ._finish import finish
from ._table import DURATIONS, Table, parity_ratios


def first_birth(
    table: pd.DataFrame,
    *,
    family: str,
    date: Date | None = None,
    sex: str = "both",
    sex_ratio: float = 1.05,
    p1_p2: float | None = None,
    p2_p3: float | None = None,
    conversion: str = "levels",
    labels: str = "corrected",
) -> pd.DataFrame:
    """Child mortality from reports by time since first birth, with a Coale-Demeny family.

    The paper prints three families' coefficients under each other's headings. Each family gets
    its own here; `labels="printed"` takes the block under the family's printed heading.
    """
    as_printed = choose("labels", labels, ("corrected", "printed")) == "printed"
    c = arrays("first_birth", _block_headed(family) if as_printed else family)
    reports = Table(table, DURATIONS)
    parity, proportion_dead = reports.parities_and_proportions()
    r1, r2 = parity_ratios(parity, p1_p2, p2_p3).T[:2, :, None]

    k = c.k_a + c.k_b * r1 + c.k_c * r2
    years_ago = c.t_a + c.t_b * r1 + c.t_c * r2

    m = model(family, sex, sex_ratio)
    return finish(
        reports, proportion_dead, c.n, k, years_ago, model=m, date=date, conversion=conversion
    )


def _block_headed(heading: str) -> str:
    table = constants("first_birth")
    blocks = dict(zip(table["printed_as"], table["family"]))
    return blocks[choose("family for first_birth", heading, blocks)]
