"""Check a table of women's reports, and lay it out with a row a population and a column a group."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._options import number
from ..life_tables._columns import Array

AGE_GROUPS = ("15-19", "20-24", "25-29", "30-34", "35-39", "40-44", "45-49")
DURATIONS = ("0-4", "5-9", "10-14", "15-19", "20-24")
Note = tuple[Any, str]  # where it applies, and what it says


def divide(top: Any, bottom: Any) -> Array:
    """top / bottom, or NaN where there is nothing to divide by."""
    return top / np.where(bottom > 0, bottom, np.nan)


class Table:
    """A DataFrame seen as arrays. Index levels other than `group` are separate populations."""

    def __init__(self, frame: pd.DataFrame, groups: Sequence[str]) -> None:
        if not isinstance(frame, pd.DataFrame):
            raise ValueError("The table must be a pandas DataFrame, such as wb.load() returns.")
        if "group" in frame.columns and "group" not in frame.index.names:
            frame = frame.set_index("group", append=any(frame.index.names))
        if frame.empty:
            raise ValueError("The table has no rows.")
        if frame.columns.has_duplicates:
            twice = frame.columns[frame.columns.duplicated()][0]
            raise ValueError(f"The table has two columns called {twice}.")
        self.frame, self.groups = frame, groups
        self.rows = self._locate()
        self.index = frame.index[self.rows.ravel()]
        if frame.index.nlevels == 1:
            self.index = self.index.rename("group")

    def _locate(self) -> Any:
        """The frame's row number for each population and group."""
        index, population = self.frame.index, np.zeros(len(self.frame), dtype=np.int64)
        codes: Any
        labels: Any
        if isinstance(index, pd.MultiIndex):
            if "group" not in index.names:
                raise ValueError("One level of the table's index must be called 'group'.")
            at = index.names.index("group")
            codes, labels = index.codes[at], index.levels[at]
            for i, (other, level) in enumerate(zip(index.codes, index.levels)):
                if i != at:
                    population = pd.factorize(population * (len(level) + 1) + other)[0]
        else:
            codes, labels = index.factorize()
        known = [self.groups.index(g) if g in self.groups else -1 for g in labels]
        group = np.array([*known, -1])[codes]
        needed = f"This method needs the groups {', '.join(self.groups)}."
        if (group < 0).any():
            raise ValueError(f"Unknown group in row {self._name(int(group.argmin()))}. {needed}")
        rows = np.full((population.max() + 1, len(self.groups)), -1)
        rows[population, group] = np.arange(len(group))
        if (rows >= 0).sum() < len(group):
            twice = np.flatnonzero(rows[population, group] != np.arange(len(group)))[0]
            raise ValueError(f"Group {self._name(twice)} appears more than once.")
        if (rows < 0).any():
            p, g = np.argwhere(rows < 0)[0]
            beside = f" (beside {self._name(rows[p].max())})" if index.nlevels > 1 else ""
            raise ValueError(f"Group {self.groups[g]} is missing{beside}. {needed}")
        return rows

    def _name(self, row: int) -> str:
        label = self.frame.index[row]
        return ", ".join(map(str, label)) if isinstance(label, tuple) else str(label)

    def refuse(self, wrong: Any, column: str, why: str) -> None:
        """Raise an error that names the first cell where `wrong` holds."""
        if wrong.any():
            row = self.rows[wrong][0]
            value = self.frame[column].iloc[row]
            shown = "empty" if pd.isna(value) else str(value).removesuffix(".0")
            raise ValueError(f"Column '{column}', group {self._name(row)} is {shown}: {why}.")

    def __getitem__(self, column: str) -> Array:
        if column not in self.frame:
            found = ", ".join(map(str, self.frame.columns))
            raise ValueError(f"The table needs a column '{column}'. It has: {found}.")
        numbers = pd.to_numeric(self.frame[column], errors="coerce")
        values = numbers.to_numpy(dtype=float, na_value=np.nan)[self.rows]
        self.refuse(~np.isfinite(values), column, "a number is needed")
        self.refuse(values < 0, column, "it cannot be negative")
        return values

    def parities_and_proportions(self) -> tuple[Array, Array]:
        """Mean children ever born, and the proportion of them who have died."""
        prefix = "mean_" if "mean_born" in self.frame and "women" not in self.frame else ""
        born, dead = self[f"{prefix}born"], self[f"{prefix}dead"]
        self.refuse(dead > born, f"{prefix}dead", "that is more dead than were born")
        if prefix:
            return born, divide(dead, born)
        women = self["women"]
        self.refuse((women == 0) & (born > 0), "women", "children need mothers")
        return divide(born, women), divide(dead, born)

    def estimates(self, columns: dict[str, Any], notes: list[Note]) -> pd.DataFrame:
        """The results as a DataFrame, each row with all the notes that apply to it."""
        shape = self.rows.shape
        code = np.zeros(shape, dtype=np.uint16)
        for bit, (where, _) in enumerate(notes):
            code |= np.asarray(where, dtype=np.uint16) << bit
        texts = [
            "; ".join(text for bit, (_, text) in enumerate(notes) if each >> bit & 1)
            for each in range(int(code.max()) + 1)
        ]
        data: dict[str, Any] = {
            name: np.broadcast_to(values, shape).flatten() for name, values in columns.items()
        }
        data["note"] = pd.Series(texts).array.take(code.ravel().astype(np.intp))
        return pd.DataFrame(data, index=self.index, copy=False)


def parity_ratios(parity: Array, p1_p2: float | None, p2_p3: float | None) -> Array:
    """Each group's mean parity over the next group's, or the reader's figure in its place."""
    ratios = divide(parity[:, :-1], parity[:, 1:])
    for column, (name, given) in enumerate({"p1_p2": p1_p2, "p2_p3": p2_p3}.items()):
        if given is not None:
            ratios[:, column] = number(name, given, 0, 10)
    return ratios
