"""`workbook ledger`"""

import sys
from argparse import Namespace

import pandas as pd

from .._display.tables import show
from .._ledger.verdicts import VERDICTS, ledger
from .output import write_csv


def run(args: Namespace) -> None:
    figures = ledger()
    if args.format == "csv":
        write_csv(figures, sys.stdout)
        return
    counts = pd.crosstab(figures["paper"], figures["verdict"], margins=True, margins_name="all")
    print(show(figures), show(counts[[*VERDICTS, "all"]]), sep="\n\n")
