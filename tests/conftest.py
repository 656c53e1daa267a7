from pathlib import Path

import pytest

from workbook_lib.cli import main

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture
def outside():
    """Other people's files, which we may not distribute: `examples` in a folder beside this one."""
    found = next(ROOT.parent.glob("*/examples/coale_demeny_printed.csv"), None)
    if found is None:
        pytest.skip("the outside examples are not on this machine")
    return found.parent


@pytest.fixture
def workbook(capsys):
    """Run the command, and return its exit code, standard output and standard error."""

    def run(*args):
        code = main([str(arg) for arg in args])
        return code, *capsys.readouterr()

    return run
