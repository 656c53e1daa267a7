"""One student's census, simulated from a known truth, with a fault planted in it."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._own_data.checks import check_data
from .._own_data.tables import read_table
from ..life_tables._coale_demeny import FAMILIES
from ..methods.trussell import trussell
from ..simulation.census import simulate, true_mortality

GROUP = "30-34"  # the mothers whose estimate the take-home asks for
# Each fault: the check that must show it, and what a good answer says.
FAULTS = {
    "older women omit dead children": (
        "proportions dead rise",
        "The earliest estimates are too low and hide the decline. Drop mothers aged 40 and over.",
    ),
    "older women omit living children": (
        "parities rise",
        "The earliest estimates are too high and steepen the decline. Drop mothers over 39.",
    ),
    "only ever-married women are counted": (
        "parities are plausible",
        "The young groups' multipliers are far too low. Try ordinary ratios; drop those under 25.",
    ),
    "girls are under-reported": (
        "sex ratio of births",
        "Parities are too low, but living and dead girls are omitted alike, so 5q0 hardly moves.",
    ),
}


class TakeHome(NamedTuple):
    census: pd.DataFrame
    told: dict[str, float]  # the date, and a survey's 1q0 and 4q1 per 1,000
    key: dict[str, Any]


def take_home(rng: np.random.Generator) -> TakeHome:
    """Draw countries until the planted fault is one that its check really shows."""
    fault = str(rng.choice(list(FAULTS)))
    check, effect = FAULTS[fault]
    while True:
        truth: dict[str, Any] = {
            "family": str(rng.choice(FAMILIES)),
            "q5": round(rng.uniform(0.13, 0.19), 3),
            "decline": round(rng.uniform(0.002, 0.005), 4),
            "date": int(rng.integers(1985, 2016)) + 0.5,
            "mean_age": round(rng.uniform(27, 29.5), 1),
            "total_fertility": round(rng.uniform(5, 7), 1),
        }
        census = _census(rng, truth, fault)
        table = read_table(census, quiet=True)
        checks = check_data(table)
        if checks["verdict"][check] == "warning":
            break

    result = trussell(table, family=truth["family"], date=truth["date"])
    date, survey = result["date"][GROUP], true_mortality([truth["date"] - 2.5], **truth)
    q1, q5 = survey["q1"][0], survey["q5"][0]
    key = {
        "true family": truth["family"],
        "census date": truth["date"],
        "true 5q0 at the census": round(1000 * truth["q5"], 1),
        "true yearly fall in 5q0": round(1000 * truth["decline"], 1),
        "planted fault": fault,
        "check that shows it": check,
        "finding": checks["finding"][check],
        "effect and remedy": effect,
        f"k at {GROUP}": round(result["k"][GROUP], 4),
        f"estimated 5q0 at {GROUP}": round(1000 * result["q5"][GROUP], 1),
        "its date": round(date, 2),
        "true 5q0 at that date": round(1000 * true_mortality([date], **truth)["q5"][0], 1),
    }
    told = {"date": truth["date"], "q1": 1000 * q1, "q4": 1000 * (q5 - q1) / (1 - q1)}
    return TakeHome(census, told, key)


def _census(rng: np.random.Generator, truth: dict[str, Any], fault: str) -> pd.DataFrame:
    expected = simulate(**truth, ever_married="ever-married" in fault)
    size = rng.uniform(2, 5) * np.exp(-0.025 * np.arange(0, 35, 5))
    census = {"women": np.round(size * expected["women"].to_numpy()).astype(int)}
    with_age = np.array([0, 0, 0, 0, 0, 0.6, 1])
    for children, share in (("boys", 1.05 / 2.05), ("girls", 1 / 2.05)):
        born = rng.poisson(size * share * expected["born"].to_numpy())
        dead = rng.binomial(born, (expected["dead"] / expected["born"]).to_numpy())
        omitted = 0.15 * (children == "girls" and "girls" in fault)
        living = rng.binomial(born - dead, 1 - omitted - 0.25 * with_age * ("living" in fault))
        dead = rng.binomial(dead, 1 - omitted - 0.45 * with_age * ("dead" in fault))
        census |= {f"{children} born": living + dead, f"{children} dead": dead}
    return pd.DataFrame(census, index=expected.index)
