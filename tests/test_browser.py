"""Every notebook in real JupyterLab, on a 1280-pixel projector."""

import browser
import pytest
from conftest import ROOT

pytest.importorskip("playwright", reason="Playwright is not installed")
pytestmark = pytest.mark.skipif(
    not browser.CHROMIUM, reason="no Chromium on the PATH, and WORKBOOK_CHROMIUM is not set"
)
NAMES = sorted(path.name for path in (ROOT / "notebooks").glob("*.ipynb"))
PICTURE = ".jp-RenderedImage img"
CUT_OFF = """cell =>
    [...cell.querySelectorAll('.widget-label, .widget-readout, .jp-OutputArea-output')]
    .filter(e => e.scrollWidth > e.clientWidth + 1).map(e => e.textContent)"""


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    with (
        browser.jupyterlab(tmp_path_factory.mktemp("lab")) as address,
        browser.chromium() as chrome,
    ):
        yield address, chrome


@pytest.fixture
def opened(lab):
    address, chrome = lab
    page = chrome.new_page(viewport={"width": 1280, "height": 720})

    def open_it(name):
        browser.open_notebook(page, address, name)
        return page

    yield open_it
    browser.close_notebook(page)


def expect(locator):
    from playwright.sync_api import expect

    expect.set_options(timeout=30_000)
    return expect(locator)


@pytest.mark.parametrize("name", NAMES)
def test_it_runs_and_each_widget_answers_the_keyboard(opened, name):
    page = opened(name)
    assert browser.run_all(page) == []
    found = 0
    for cell in browser.widget_cells(page):
        picture, found = cell.locator(PICTURE), found + 1
        first = picture.get_attribute("src")
        assert cell.evaluate(CUT_OFF) == []
        assert "You changed" not in cell.locator(".jp-OutputArea").inner_text()
        sliders = cell.locator(".noUi-handle")
        if sliders.count():
            sliders.first.press("ArrowRight")
        else:
            menu = cell.locator("select").first
            arrow = "ArrowUp" if menu.evaluate("e => e.selectedIndex") else "ArrowDown"
            menu.focus()
            for key in ("Space", arrow, "Enter"):  # JupyterLab keeps the arrows of a closed list
                page.keyboard.press(key)
                page.wait_for_timeout(300)
        expect(cell).to_contain_text("You changed")
        expect(picture).to_have_count(1)
        assert picture.get_attribute("src") != first
        cell.get_by_role("button", name="Reset").press("Enter")
        expect(cell).not_to_contain_text("You changed")
    assert found == (ROOT / "notebooks" / name).read_text(encoding="utf-8").count("wb.explore(")


def test_a_dragged_slider_never_flickers_or_falls_behind_in_the_dark_theme(opened):
    page = opened("06_sensitivity.ipynb")
    browser.command(page, "apputils:change-theme", theme="JupyterLab Dark")
    page.locator("#jupyterlab-splash").wait_for(state="detached")
    browser.run_all(page)
    cell = next(browser.widget_cells(page))
    handle = cell.locator(".noUi-handle").first
    handle.hover()
    label = cell.locator(".widget-label").first.evaluate("e => getComputedStyle(e).color")
    assert label.startswith(("rgb(255, 255, 255", "rgba(255, 255, 255"))
    cell.evaluate(
        """cell => { window.seen = [];
        const look = () => { const img = cell.querySelector('.jp-RenderedImage img');
            seen.push(img && img.complete ? img.getBoundingClientRect().height : 0);
            requestAnimationFrame(look) };
        look() }"""
    )
    box = handle.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + 300, box["y"], steps=120)
    page.mouse.up()
    expect(cell).to_contain_text("P1/P2 from 0.164 to 0.694")
    expect(cell).to_contain_text("the multiplier is negative")
    heights = page.evaluate("seen")
    assert len(heights) > 10 and set(heights) == {380}
    cell.get_by_label("15-19").press("Space")
    expect(cell).to_contain_text("to 20-24, 25-29")


def test_an_unrun_notebook_shows_a_still_picture(opened):
    page = opened("04_nigeria_1998.ipynb")
    text = page.get_by_text("Run this cell in JupyterLab to alter: Family")
    text.scroll_into_view_if_needed()
    expect(page.locator(".jp-Cell", has=text).locator(PICTURE)).to_be_visible()
    assert "model not found" not in page.inner_text("body")


def test_an_upload_is_read_and_hints_come_one_at_a_time(opened, tmp_path):
    (tmp_path / "mine.csv").write_bytes(
        (ROOT / "data/papers/nigeria_1998/nigeria_1998.csv").read_bytes()
    )
    page = opened("08_your_own_data.ipynb")
    browser.run_all(page)
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Choose a file").click()
    chooser.value.set_files(tmp_path / "mine.csv")
    expect(page.get_by_role("button", name="Choose a file (1)")).to_be_visible()
    page.evaluate(
        """() => { const nb = jupyterapp.shell.currentWidget.content;
        nb.activeCellIndex = nb.widgets.findIndex(
            c => c.model.sharedModel.source.includes('# source = b'));
        nb.activeCell.model.sharedModel.source = 'wb.show(wb.read_table(button))' }"""
    )
    browser.command(page, "notebook:run-cell")
    expect(page.get_by_role("cell", name="288511")).to_be_visible()

    exercise = page.locator(".jp-Cell", has_text="for girls only")
    exercise.scroll_into_view_if_needed()
    expect(exercise.get_by_text("Hint 2")).to_be_hidden()
    exercise.get_by_text("Hint 1").click()
    expect(exercise.get_by_text("Hint 2")).to_be_visible()
    expect(exercise.get_by_text("Worked solution")).to_be_hidden()
