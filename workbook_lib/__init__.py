"""Helpers for the child mortality workbook. `docs/library.md` describes every public name."""

from importlib import import_module
from typing import Any

# Each public name and its module, which is loaded when the name is first used.
_PUBLIC = {
    "load": "_datasets",
    "printed": "_datasets",
    "coefficients": "_datasets",
    "decimal_date": "_options",
    "life_table": "life_tables._models",
    "find_level": "life_tables._models",
    "logit_standard": "life_tables._convert",
    "convert": "life_tables._convert",
    "trussell": "methods.trussell",
    "palloni_heligman": "methods.palloni_heligman",
    "first_birth": "methods.first_birth",
    "feeney": "methods.feeney",
    "ekanem": "methods.ekanem",
    "ledger": "_ledger.verdicts",
    "FAMILIES": "life_tables._models",
    "show": "_display.tables",
    "plot": "_display.plots",
    "plot_trend": "_display.trends",
    "plot_bars": "_display.plots",
    "plot_map": "_display.plots",
    "plot_lexis": "_display.plots",
    "explore": "_display.explore",
    "slider": "_display.controls",
    "choice": "_display.controls",
    "fertility_schedule": "simulation.fertility",
    "dying_by_age": "simulation.mortality",
    "forward": "simulation.forward",
    "simulate": "simulation.census",
    "true_mortality": "simulation.census",
    "simulate_births": "simulation.women",
    "simulate_women": "simulation.women",
    "example_file": "_datasets",
    "read_table": "_own_data.tables",
    "read_records": "_own_data.records",
    "check_data": "_own_data.checks",
    "show_checks": "_own_data.checks",
    "with_intervals": "_own_data.intervals",
    "write_report": "_own_data.report",
    "upload": "_display.controls",
    "exercise": "_classroom.exercises",
}
__all__ = list(_PUBLIC)


def __getattr__(name: str) -> Any:
    if name not in _PUBLIC:
        raise AttributeError(f"workbook_lib has no {name!r}. It has: {', '.join(_PUBLIC)}.")
    globals()[name] = getattr(import_module(f".{_PUBLIC[name]}", __name__), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
