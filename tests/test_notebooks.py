"""What nbval cannot see: how the notebooks are saved, their widgets, and their claims."""

import gc
import itertools
import re
import shutil
import subprocess
import sys
import tracemalloc
from functools import cache

import ipywidgets
import nbformat
import pytest
from conftest import ROOT
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

import workbook_lib as wb
from workbook_lib._datasets import DATASETS
from workbook_lib._display import explore

NAMES = sorted(path.stem for path in (ROOT / "notebooks").glob("*.ipynb"))


@cache
def cells(name):
    return nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", as_version=4).cells


def run(sources):
    """Run code here, and return its variables and its widgets."""
    InteractiveShell.instance()
    explore._OPEN.clear()
    names = {}
    with capture_output():
        for source in sources:
            exec(source, names)
    return names, [each for _, explorers in explore._OPEN.values() for each in explorers]


def code(name):
    return [cell.source for cell in cells(name) if cell.cell_type == "code"]


def move(explorer, **values):
    """Set controls, and return the last picture, its text form and the sentence under it."""
    with capture_output() as captured:
        for name, value in values.items():
            explorer.controls[name].value = value
        explorer.shown = None
        explorer.refresh()
    picture, sentence = captured.outputs[-2:]
    assert picture.update and sentence.update
    return picture.data["image/png"], picture.data["text/plain"], sentence.data["text/plain"]


def ends(control):
    if isinstance(control, ipywidgets.FloatSlider):
        return [control.min, control.max]
    if isinstance(control, ipywidgets.Dropdown):
        return [value for _, value in control.options]
    return [[], control.value[-1:], control.value]


@pytest.mark.parametrize("name", NAMES)
def test_saved_as_run_with_a_text_form_for_everything(name):
    runs = [cell for cell in cells(name) if cell.cell_type == "code"]
    assert [cell.execution_count for cell in runs] == list(range(1, len(runs) + 1))
    for output in (output for cell in runs for output in cell.outputs):
        assert output.output_type != "error" and output.get("name") != "stderr"
        data = output.get("data", {})
        text = output.get("text") or data.get("text/markdown") or data["text/plain"]
        assert not re.search(r" at 0x|np\.float|dtype|  \.\.\.  |: False", text)
        assert "application/vnd.jupyter.widget-view+json" not in data
        if "image/png" in data:
            assert re.search(r"\d", text) and len(output.metadata["image/png"]["alt"]) > 40


@pytest.mark.parametrize("name", NAMES)
def test_each_decimal_in_the_prose_is_shown_by_a_cell_or_is_listed_here(name):
    """A figure with three or more decimals must be one that the notebook shows, or rounds from."""
    shown = " ".join(
        cell.source + " ".join(o.get("text") or o.data["text/plain"] for o in cell.outputs)
        for cell in cells(name)
        if cell.cell_type == "code"
    )
    numbers = {float(x) for x in re.findall(r"\d*\.?\d+", shown)}
    prose = " ".join(cell.source for cell in cells(name) if cell.cell_type == "markdown")
    worked_out_in_the_text = {
        "02_gilbert_ellice": {"0.063", "0.728"},  # Display 1's ends, which it shows times 1,000
        "02b_feeney_direct": {"0.155"},  # from chapter 2
        "03_ethiopia": {"0.088", "10.4314"},  # the implied survey date, and a DOI
        "04_nigeria_1998": {"0.95275"},
        "08_your_own_data": {"1.234"},  # an example of an ambiguous number
        "05b_haiti_coefficients": {"0.4695", "0.258"},
    }.get(name, set())
    for figure in set(re.findall(r"\d+\.\d{3,}", prose)) - worked_out_in_the_text:
        half_unit = 0.5001 * 10 ** -len(figure.partition(".")[2])
        assert any(abs(float(figure) - x) <= half_unit for x in numbers), figure


@pytest.mark.parametrize("name", [n for n in NAMES if "wb.explore(" in "".join(code(n))])
def test_every_widget_at_the_ends_of_every_range(name):
    _, explorers = run(code(name))
    assert len(explorers) == "".join(code(name)).count("wb.explore(")
    for explorer in explorers:
        first, options = move(explorer), {k: ends(c) for k, c in explorer.controls.items()}
        singly = [{key: value} for key, values in options.items() for value in values]
        corners = itertools.product(*([values[0], values[-1]] for values in options.values()))
        for values in [*singly, *(dict(zip(options, corner)) for corner in corners)]:
            sentence = move(explorer, **explorer.start | values)[2]
            assert "no picture" not in sentence, (values, sentence)
            assert explorer.canvas.frame[3:5] == explorer.first.frame[3:5]
        for key, values in options.items():  # no control is idle at the starting values
            moved = (move(explorer, **explorer.start | {key: value})[0] for value in values)
            assert any(png != first[0] for png in moved), key
        with capture_output():
            explorer.reset()
        assert move(explorer) == first


@pytest.mark.parametrize("data", DATASETS)
def test_the_sensitivity_chapter_takes_every_data_set(data):
    sources = [
        s.replace('name = "panama_1976"', f'name = "{data}"') for s in code("06_sensitivity")
    ]
    names, explorers = run(sources)
    assert names["table"].equals(wb.load(data))
    assert "agrees with the grey line" in move(explorers[0])[2]
    assert "moves most" in move(explorers[0], family="east")[2]
    assert "largest doubt" in move(explorers[-1], index="q1")[2]


def test_an_impossible_setting_is_put_in_words():
    _, (explorer,) = run(code("04_nigeria_1998"))
    assert (
        "No point for 15-19: the multiplier is negative"
        in move(explorer, p1_p2=0.49, p2_p3=0.31)[2]
    )
    explorer.draw = lambda **_: wb.life_table("west", 26)
    assert "no picture for these settings. level must be a number from 1" in move(explorer)[2]


def test_moving_a_slider_keeps_no_memory():
    _, (explorer,) = run(code("04_nigeria_1998"))
    held = []
    tracemalloc.start()
    for _ in range(2):
        for step in range(40):
            move(explorer, p1_p2=step / 100)
        gc.collect()
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert held[1] - held[0] < 200_000  # one picture is 30,000 bytes, and a figure 1,000,000
    assert not explorer.canvas.ax.lines and not explorer.canvas.ax.texts


def test_the_rebuilt_haiti_coefficients_identify_the_blocks():
    names, _ = run(code("05b_haiti_coefficients"))
    assert dict(names["best"]) == dict(north="south", south="east", east="north", west="west")
    assert names["gaps"].min(axis=1).max() < 0.01 and names["time_gap"].max() < 0.15
    assert {len(runs) for runs in names["runs"].values()} == {81}


def test_exact_multipliers_and_times_remove_the_error_of_early_childbearing():
    names, _ = run(code("07_known_truth"))
    true_q5 = {name: 0.12 + 0.003 * (2000 - r.date) for name, r in names["steps"].items()}
    off = {name: (r.q5 / true_q5[name] - 1)["25-29":"35-39"] for name, r in names["steps"].items()}
    assert off["as given"].max() > 0.05 and off["exact k and time"].abs().max() < 0.01


def test_nbval_fails_a_notebook_when_a_coefficient_changes(tmp_path):
    for folder in ("workbook_lib", "data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    notebook = shutil.copy(ROOT / "notebooks" / "04_nigeria_1998.ipynb", tmp_path)
    coefficients = tmp_path / "data" / "models" / "trussell_age.csv"
    coefficients.write_text(coefficients.read_text().replace("1.2046", "1.2047"))
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "-x", notebook]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 1 and "Cell outputs differ" in done.stdout and "1.2047" in done.stdout
