"""The `workbook` command: its arguments, and a message in place of a traceback for bad input."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module

METHODS = ("trussell", "palloni-heligman", "feeney", "first-birth", "ekanem")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="workbook", description="Child mortality from two census questions."
    )
    commands = parser.add_subparsers(dest="command", required=True)

    lab = commands.add_parser(
        "lab",
        help="copy the notebooks to your folder and open them in JupyterLab",
        epilog="Other options, such as --no-browser or --browser=firefox, go to JupyterLab.",
        allow_abbrev=False,
    )
    lab.add_argument("folder", nargs="?", default="my_workbook", help="default: my_workbook")
    lab.add_argument("--port", type=int, help="default: 8888, or the next that is free")
    lab.add_argument("--ip", help="the address to listen on (default: this computer only)")
    lab.add_argument("--copy-only", action="store_true", help="do not start JupyterLab")

    ledger = commands.add_parser("ledger", help="every figure that the papers derive, beside ours")
    ledger.add_argument("--format", choices=("table", "csv"), default="table")

    _estimate_arguments(commands.add_parser("estimate", help="estimate from a table or a survey"))

    assign = commands.add_parser("assign", help="make a take-home for each student, and a key")
    assign.add_argument("class_list", metavar="CLASS.csv", help="one student a row")
    assign.add_argument("folder", help="a new or empty folder")
    assign.add_argument("--seed", type=int, help="default: a random one, recorded in the key")

    book = commands.add_parser("book", help="build the workbook as a web site that works offline")
    book.add_argument("folder", help="a new or empty folder")
    return parser


def _estimate_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="a table (CSV, Excel) or women's records (CSV, Stata, SPSS)")
    add = parser.add_argument_group("the method").add_argument
    add("--method", required=True, choices=METHODS, type=lambda s: s.lower().replace("_", "-"))
    add("--family", help="the model life tables, such as north or latin_american")
    add("--date", help="of the census: 1998.5 or 1998-07-01")
    add("--sex", choices=("both", "female", "male"), type=str.lower, help="of the children")
    add("--sex-ratio", type=float, help="boys born per girl (default 1.05)")
    add("--mean-age", type=float, help="of childbearing, for palloni-heligman and feeney")
    add("--conversion", choices=("levels", "logit"), help="from q(n) to 1q0 and 5q0")
    add = parser.add_argument_group("reading the file").add_argument
    add("--by", action="append", metavar="COLUMN", help="estimate each of its values apart")
    add("--column", action="append", metavar="ROLE=NAME", help="such as born=CEB, or born=C")
    add("--kind", choices=("table", "records"), help="default: told from the file")
    add("--decimal", metavar="point|comma", help="a table's decimal mark")
    add("--sheet", help="of an Excel workbook")
    add("--open-class", type=float, metavar="MEAN", help="children per woman in a class like 10+")
    add("--not-stated", choices=("exclude", "el-badry", "childless"), default="exclude")
    add("--children-plus-one", action="store_true", help="counts are coded as in IPUMS USA")
    add = parser.add_argument_group("the results").add_argument
    add("--format", choices=("table", "csv"), default="table")
    add("--intervals", action="store_true", help="add 95%% sampling intervals")
    add("--report", metavar="FILE.xlsx", help="save inputs, checks, settings and estimates")
    add("--plot", metavar="FILE.png", help="save the trend")
    add("--direct", action="append", metavar="DATE=Q", help="a direct estimate for the plot")
    add("--overwrite", action="store_true", help="replace an existing report or plot")


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    args, args_for_jupyter = parser.parse_known_args(argv)
    if args_for_jupyter and args.command != "lab":
        parser.error(f"unrecognized arguments: {' '.join(args_for_jupyter)}")
    args.jupyter = args_for_jupyter
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a Windows console may lack a label's letters
            stream.reconfigure(errors="backslashreplace")
    try:
        return import_module(f"._commands.{args.command}", __package__).run(args) or 0
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (ValueError, OSError) as error:
        print(f"workbook: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
