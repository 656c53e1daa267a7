"""The steps that the multiplier methods share: q(n), a common index, a date, and notes."""

from typing import Any

import numpy as np
import pandas as pd

from .._options import Date, decimal_date
from ..life_tables._columns import Array
from ..life_tables._convert import common_index, outside_tables
from ..life_tables._models import Model
from ._table import Note, Table

# A multiplier is meant to be a small correction. Beyond these the estimate stands, with a note.
USUAL_K = (0.7, 1.3)


def dated(years_ago: Array, date: Date | None) -> tuple[dict[str, Array], Note]:
    """The years_ago and date columns. An estimate cannot refer to a time after the census."""
    future = years_ago < 0
    years_ago = np.where(future, np.nan, years_ago)
    census = np.nan if date is None else decimal_date(date)
    columns = {"years_ago": years_ago, "date": census - years_ago}
    return columns, (future, "the formula puts the date after the census")


def finish(
    table: Table,
    proportion_dead: Array,
    n: Any,
    k: Array,
    years_ago: Array,
    *,
    model: Model,
    date: Date | None,
    conversion: str,
) -> pd.DataFrame:
    qn = k * proportion_dead
    impossible = qn >= 1
    qn[(k <= 0) | impossible] = np.nan
    index = common_index(qn, n, model, conversion)
    outside, outside_note = outside_tables(qn, index, model)
    dates, date_note = dated(years_ago, date)
    notes = [
        (outside & (qn > 0), outside_note),
        ((k > 0) & ((k < USUAL_K[0]) | (k > USUAL_K[1])), "the multiplier is far from 1"),
        (k <= 0, "the multiplier is negative, so there is no estimate"),
        (qn == 0, "no deaths were reported"),
        date_note,
        (impossible, "the multiplier takes q(n) to 1 or more"),
        (np.isnan(proportion_dead), "no children were born"),
        (np.isnan(k), "too few births to describe fertility"),
    ]
    return table.estimates({"n": n, "k": k, "qn": qn, **dates, **index}, notes)
