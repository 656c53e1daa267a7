"""The checks before an estimate, and the sampling intervals after it."""

import numpy as np
import pytest
from coverage_of_intervals import coverage
from pytest import approx

import workbook_lib as wb


def warnings(table, **options):
    checks = wb.check_data(table, **options)
    return set(checks.index[checks.verdict == "warning"])


@pytest.mark.parametrize("sex", ["both", "male", "female"])
def test_panama_passes_every_check(sex):
    table = wb.read_table(wb.example_file("panama_untidy.csv"), sex=sex, quiet=True)
    assert warnings(table) == (set() if sex == "both" else {"enough deaths"})
    assert "not checked" not in set(wb.check_data(table).verdict)


@pytest.mark.parametrize(
    "name, check",
    [
        ("ethiopia_2000", "parities rise"),
        ("ethiopia_2005", "parity ratios are in range"),
        ("ethiopia_2011", "parities are plausible"),
        ("nigeria_1998", "parities are plausible"),
        ("nigeria_1998", "parity ratios are in range"),
        ("nigeria_1998", "proportions dead rise"),
        ("nigeria_1971", "enough deaths"),
    ],
)
def test_the_papers_faults_are_found(name, check):
    assert check in warnings(wb.load(name))


def test_a_fall_in_the_proportion_dead_must_be_more_than_chance():
    table = wb.load("panama_1976")
    table.loc["30-34", "dead"] = 380
    assert warnings(table) == set() == warnings(wb.load("haiti_1987"))
    assert warnings(table * 100) == {"proportions dead rise"}


def test_the_binomial_interval_is_wilsons():
    """Wilson's 95% interval for 81 of 263 is 0.2553 to 0.3662 (Newcombe 1998, example 1)."""
    table = wb.load("panama_1976")
    table.loc["30-34", ["born", "dead"]] = 263, 81
    row = wb.with_intervals(wb.trussell, table, family="west").loc["30-34"]
    assert [row.q5_low / row.k, row.q5_high / row.k] == approx([0.2553, 0.3662], abs=5e-5)


def test_means_get_no_interval_and_ekanems_counts_do():
    means = wb.with_intervals(wb.trussell, wb.load("ethiopia_2000"), family="north")
    assert "q5_low" not in means and "no sampling intervals" in means.attrs["intervals"]
    result = wb.with_intervals(wb.ekanem, wb.load("nigeria_1971"), family="north")[1:]
    assert ((result.q5_low < result.q5) & (result.q5 < result.q5_high)).all()


def test_the_jackknife_equals_one_done_by_hand_in_each_region():
    women = wb.simulate_women(1000, seed=2, q5=0.25).assign(zone=lambda w: w.cluster % 2)
    table = wb.read_records(women, by="zone", quiet=True)
    found = wb.with_intervals(wb.trussell, table, family="west").loc[("1", "35-39")]
    zone = women[women.zone == 1]
    tables = [wb.read_records(zone[zone.cluster != c], quiet=True) for c in zone.cluster.unique()]
    logs = np.log([wb.trussell(t, family="west").q5["35-39"] for t in tables])
    t_19 = 2.0930
    assert found.q5_high == approx(found.q5 * np.exp(t_19 * np.sqrt(19 * logs.var())), rel=1e-4)
    with pytest.raises(ValueError, match="has changed"):
        wb.with_intervals(wb.trussell, table * 2, family="west")


@pytest.mark.parametrize("spread, jackknife", [(0.8, True), (0, False)])
def test_intervals_cover_93_to_97_per_cent(spread, jackknife):
    """Over the five groups together: 600 surveys measure one group only to about 2 points."""
    assert 93 <= coverage(600, spread, jackknife)["25-29":].mean() <= 97


def test_binomial_intervals_do_understate_a_clustered_surveys_error():
    assert coverage(100, 0.8, False)["25-29":].mean() < 90
