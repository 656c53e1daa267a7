"""Write the simulated survey that chapter 8 practises on: python tools/make_examples.py"""

from pathlib import Path

import numpy as np
import pandas as pd

import workbook_lib as wb

TARGET = Path(__file__).resolve().parent.parent / "data" / "examples" / "simulated_survey.csv"
REGIONS = {"coast": (0.080, 0.7), "highlands": (0.140, 1.3)}  # true 5q0 in 2020.5, and mean weight
INTERVIEW_MONTH = 12 * (2020 - 1900) + 7


def survey() -> pd.DataFrame:
    rng, parts = np.random.default_rng(2020), []
    for i, (region, (q5, weight)) in enumerate(REGIONS.items()):
        women = wb.simulate_women(
            2500, seed=i, family="north", q5=q5, decline=0.004, cluster_spread=0.5
        )
        cluster_weights = (1e6 * weight * rng.uniform(0.7, 1.3, 101)).round(-3).astype(int)
        months = 12 * women["years_since_first_birth"] + rng.integers(0, 12, len(women))
        columns = {
            "v021": women["cluster"] + 100 * i,
            "region": region,
            "v005": cluster_weights[women["cluster"]],
            "v008": INTERVIEW_MONTH,
            "v012": women["age"],
            "v201": women["born"],
            "v218": women["born"] - women["dead"],
            "v211": (INTERVIEW_MONTH - months).astype("Int64"),
        }
        parts.append(pd.DataFrame(columns))
    records = pd.concat(parts, ignore_index=True)
    unknown = records.index.isin(rng.choice(len(records), 12, replace=False))
    records.loc[unknown, ["v201", "v218"]] = 99
    return records


if __name__ == "__main__":
    survey().to_csv(TARGET, index=False, lineterminator="\n")
