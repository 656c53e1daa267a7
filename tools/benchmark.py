"""Speed and memory, each as a ratio to a plain alternative measured in the same run.

python tools/benchmark.py [slider] [tables] [start] [notebooks] [records] [wide_records]
"""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import browser
import nbformat
import numpy as np
import pandas as pd
import psutil
from nbclient import NotebookClient

import workbook_lib as wb

NOTEBOOKS = Path(__file__).resolve().parent.parent / "notebooks"
PLAIN_NOTEBOOK = "import pandas as pd\nimport matplotlib.pyplot as plt\nplt.plot([1, 2]);"
# The same picture as chapter 4's widget, drawn the usual way.
INTERACT = """
import matplotlib.pyplot as plt
from ipywidgets import FloatSlider, interact

@interact(p1_p2=FloatSlider(0.2, min=0, max=0.5, step=0.01))
def usual(p1_p2):
    yours = wb.trussell(table, family="north", date=1998.5, sex_ratio=1.02, p1_p2=p1_p2)
    figure, ax = plt.subplots(figsize=(8, 3.8))
    for name, line in {"paper": result, "north": yours}.items():
        ax.plot(line.date, 1000 * line.q5, "o-")
        ax.text(line.date.iloc[0], 1000 * line.q5.iloc[0], name)
    ax.set(xlim=(1978, 2000), ylim=(0, 200), title="Child mortality over time")
    ax.set(xlabel="Date to which the estimate refers", ylabel="Under-five deaths per 1,000 (5q0)")
    ax.grid(axis="y")
    plt.show()
"""
# From the key going down to the new picture being decoded and ready to paint.
WATCH = """cell => { const picture = () => cell.querySelector('.jp-RenderedImage img');
    const before = picture().src;
    window.lag = new Promise(done => { let start;
        cell.addEventListener('keydown', () => start = performance.now(),
            {once: true, capture: true});
        const watcher = new MutationObserver(async () => { const img = picture();
            if (img && img.src != before) {
                watcher.disconnect(); await img.decode(); done(performance.now() - start) } });
        watcher.observe(cell, {childList: true, subtree: true, attributes: true}) }) }"""


def report(what: str, ours: float, theirs: float, limit: float | None = None) -> None:
    target = "" if limit is None else f"  (at most {limit:.3g})"
    print(f"{what:52} {ours:8.3f} s / {theirs:7.3f} s = {ours / theirs:5.2f}{target}", flush=True)


def medians(repeats: int, *tasks: Callable[[], Any]) -> list[float]:
    """Each task's median time, taking turns so that they all meet the same machine."""
    times: list[list[float]] = [[] for _ in tasks]
    for _ in range(repeats):
        for task, taken in zip(tasks, times):
            start = time.perf_counter()
            task()
            taken.append(time.perf_counter() - start)
    return [statistics.median(taken) for taken in times]


def slider(scratch: Path) -> None:
    notebook = nbformat.read(NOTEBOOKS / "04_nigeria_1998.ipynb", as_version=4)
    at = next(i for i, cell in enumerate(notebook.cells) if "wb.explore(" in cell.source)
    notebook.cells.insert(at + 1, nbformat.v4.new_code_cell(INTERACT))
    (scratch / "notebooks").mkdir()
    nbformat.write(notebook, scratch / "notebooks" / "race.ipynb")
    with browser.jupyterlab(scratch) as address, browser.chromium() as chrome:
        page = chrome.new_page(viewport={"width": 1280, "height": 720})
        browser.open_notebook(page, address, "race.ipynb")
        browser.run_all(page)
        lags: list[list[float]] = [[], []]
        for key in ["ArrowRight", "ArrowLeft"] * 2:
            for i, found in enumerate(lags):
                cell = page.locator(f'.jp-Cell[data-windowed-list-index="{at + i}"]')
                cell.locator(".jp-RenderedImage img").scroll_into_view_if_needed()
                cell.locator(".noUi-handle").first.focus()
                for _ in range(10):
                    page.wait_for_timeout(300)
                    cell.evaluate(WATCH)
                    page.keyboard.press(key)
                    found.append(page.evaluate("lag") / 1000)
    ours, theirs = map(statistics.median, lags)
    report("Slider to picture / interact", ours, theirs, 1 / 3)


def tables(_: Path) -> None:
    def stack(count: int) -> pd.DataFrame:
        panama = wb.load("panama_1976")
        index = pd.MultiIndex.from_product([range(count), panama.index], names=["place", "group"])
        counts = np.random.default_rng(0).poisson(np.tile(panama, (count, 1)))
        return pd.DataFrame(counts, index, panama.columns)

    small, middle, large = stack(10_000), stack(100_000), stack(1_000_000)
    ours, *sums = medians(
        9,
        lambda: wb.trussell(middle, family="west"),
        lambda: middle.groupby("group").sum(),
        lambda: middle.groupby("place").sum(),
    )
    report("100,000 tables / the quicker groupby sum", ours, min(sums), 10)
    many, few = medians(
        5, lambda: wb.trussell(large, family="west"), lambda: wb.trussell(small, family="west")
    )
    report("1,000,000 tables / 100 times 10,000", many, 100 * few)


def start(_: Path) -> None:
    def python(code: str) -> Callable[[], Any]:
        return lambda: subprocess.run([sys.executable, "-c", code], check=True)

    first = "import workbook_lib as wb; wb.trussell(wb.load('panama_1976'), family='west')"
    ours, theirs = medians(15, python(first), python("import pandas"))
    report("Import and first estimate / import pandas", ours, theirs, 1.5)


def notebooks(_: Path) -> None:
    def run_all(notebook: Any) -> Callable[[], Any]:
        return lambda: NotebookClient(notebook, kernel_name="python3").execute()

    plain = run_all(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(PLAIN_NOTEBOOK)]))
    for path in sorted(NOTEBOOKS.glob("*.ipynb")):
        ours, theirs = medians(3, run_all(nbformat.read(path, as_version=4)), plain)
        simulated = path.name.startswith(("02b", "05b", "07"))
        report(f"{path.stem} / one plot", ours, theirs, 8 if simulated else 4)


def records(scratch: Path) -> None:
    women = wb.simulate_women(1_000_000, seed=0, q5=0.12)
    weights = np.random.default_rng(0).integers(200_000, 3_000_000, len(women))
    survey = {"v005": weights, "v012": women["age"], "v021": women["cluster"] % 5000}
    survey |= {"v201": women["born"], "v218": women["born"] - women["dead"]}
    heading, _, rows = pd.DataFrame(survey).to_csv(index=False).partition("\n")
    small, large = scratch / "1.csv", scratch / "10.csv"
    small.write_text(f"{heading}\n{rows}")
    large.write_text(f"{heading}\n{rows * 10}")
    ours, theirs, whole, tenth = medians(
        5,
        lambda: wb.read_records(large, quiet=True),
        lambda: pd.read_csv(large, usecols=list(survey)),
        lambda: pd.read_csv(large),
        lambda: wb.read_records(small, quiet=True),
    )
    report("10 million records / read_csv of those columns", ours, theirs, 1.3)
    report("10 million records / read_csv with no options", ours, whole)
    report("10 million records / 10 times 1 million", ours, 10 * tenth)
    report_memory(large)


def wide_records(scratch: Path) -> None:
    """A DHS survey's shape: few women, and thousands of columns that are not needed."""
    women = wb.simulate_women(50_000, seed=0, q5=0.12)[["age", "cluster", "born", "dead"]]
    heading, *rows = women.to_csv(index=False).splitlines()
    heading += "".join(f",x{i}" for i in range(4000))
    path = scratch / "wide.csv"
    path.write_text("\n".join([heading, *(row + ",1,,,20" * 1000 for row in rows)]))
    ours, theirs = medians(
        3,
        lambda: wb.read_records(path, quiet=True),
        lambda: pd.read_csv(path, usecols=list(women)),
    )
    report("4,000 columns / read_csv of the four needed", ours, theirs)
    report_memory(path)


def report_memory(path: Path) -> None:
    estimate = ["-m", "workbook_lib", "estimate", str(path), "--method", "trussell"]
    ours = peak_megabytes(*estimate, "--family", "west", "--intervals")
    theirs = peak_megabytes("-c", f"import pandas; pandas.read_csv({str(path)!r})")
    print(f"Peak memory / read_csv: {ours:.0f} MB / {theirs:.0f} MB = {ours / theirs:.2f}")


def peak_megabytes(*args: str) -> float:
    process = psutil.Popen([sys.executable, *args], stdout=subprocess.DEVNULL)
    peak = 0
    while process.poll() is None:
        peak = max(peak, process.memory_info().rss)
        time.sleep(0.005)
    return peak / 1e6


if __name__ == "__main__":
    parts = {
        part.__name__: part for part in (slider, tables, start, notebooks, records, wide_records)
    }
    for name in sys.argv[1:] or parts:
        with TemporaryDirectory() as folder:
            parts[name](Path(folder))
