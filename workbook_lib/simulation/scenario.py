"""The settings of a simulated population. At their defaults, every method's assumptions hold."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from .._options import choose, number
from .mortality import Mortality

FERTILITY_FALL_YEARS = 15  # the fall in fertility began this long before the census
FORGETTING_YEARS = 20  # forgetting grows with the time since the birth, up to this long
HIV_CHILD_RISK = 3.0  # an infected mother's children have this many times the risk
HIV_DEATH_RATE, HIV_FROM_AGE = 0.08, 20  # and she dies at this yearly rate, from this age
MARRIAGE_LEAD = 1.5  # years from marriage to first birth

_RANGES = {
    "date": (1700, 2200),
    "mean_age": (23.2, 34),
    "total_fertility": (1, 10),
    "fertility_decline": (-0.05, 0.1),
    "young_mother_risk": (0.2, 3),
    "first_birth_risk": (0.2, 3),
    "forgotten": (0, 1),
    "hiv": (0, 0.9),
    "crisis": (1, 10),
    "crisis_years_ago": (0, 30),
}


@dataclass(frozen=True)
class Scenario:
    family: str = "west"
    q1: float | None = None
    q5: float | None = None
    decline: float = 0.0
    date: float = 2000.0
    mean_age: float = 28.0
    total_fertility: float = 6.0
    fertility_decline: float = 0.0
    young_mother_risk: float = 1.0
    first_birth_risk: float = 1.0
    forgotten: float = 0.0
    hiv: float = 0.0
    crisis: float = 1.0
    crisis_years_ago: float = 4.0
    ever_married: bool = False

    @classmethod
    def of(cls, settings: dict[str, Any]) -> "Scenario":
        names = [field.name for field in fields(cls)]
        given = {choose("setting", name, names): value for name, value in settings.items()}
        checked = {k: number(k, v, *_RANGES[k]) for k, v in given.items() if k in _RANGES}
        given.update(checked)
        return cls(**given)

    @property
    def mortality(self) -> Mortality:
        crisis = self.crisis, self.crisis_years_ago
        return Mortality.of(self.family, self.q1, self.q5, self.decline, *crisis)

    def fertility_factor(self, years_ago: Any) -> Any:
        """Birth rates at a past date, over those at the census."""
        return np.exp(self.fertility_decline * np.clip(years_ago, 0, FERTILITY_FALL_YEARS))

    def remembered(self, years_ago: Any) -> Any:
        """The chance that a dead child, born this long ago, is reported at all."""
        return 1 - self.forgotten * np.minimum(years_ago / FORGETTING_YEARS, 1)

    def infected_survival(self, age: Any) -> Any:
        return np.exp(-HIV_DEATH_RATE * np.maximum(age - HIV_FROM_AGE, 0))
