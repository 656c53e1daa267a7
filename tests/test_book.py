"""The static book: complete, linked, offline and readable on a phone."""

from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

import browser
import pytest
from conftest import ROOT

from workbook_lib.cli import main

pytest.importorskip("myst_nb", reason="the book's packages are not installed")

# Pixels from the sentence's baseline up to a formula's. An empty box sits on the baseline.
ABOVE_THE_LINE = """letter => {
    const [ours, text] = [letter, letter.closest('.nohighlight')].map(at => {
        const box = document.createElement('span'); box.style.display = 'inline-block';
        at.after(box); return box });
    return text.getBoundingClientRect().y - ours.getBoundingClientRect().y }"""


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags = []
        self.feed(path.read_text(encoding="utf-8"))
        self.ids = {attrs.get("id") for _, attrs in self.tags}

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book")
    assert main(["book", str(folder)]) == 0
    return folder


def test_every_link_leads_somewhere_and_nothing_is_loaded_from_outside(site):
    pages = {path: Page(path) for path in site.glob("*.html")}
    chapters = {path.stem for path in (ROOT / "notebooks").glob("*.ipynb")}
    assert {path.stem for path in pages} >= chapters | {"index", "glossary", "ledger", "search"}
    for path, page in pages.items():
        for tag, attrs in page.tags:
            link = urlsplit(attrs.get("href") or attrs.get("src") or "")
            if link.scheme:
                assert tag == "a", (path.name, attrs)
                continue
            target = site / unquote(link.path) if link.path else path
            assert target.exists(), (path.name, attrs)
            assert not link.fragment or link.fragment in pages[target].ids, (path.name, attrs)
            assert tag != "img" or len(attrs["alt"]) > 40


def test_an_existing_site_is_left_alone(site, workbook):
    code, _, err = workbook("book", site)
    assert code == 2 and "not an empty folder" in err


@pytest.mark.skipif(not browser.CHROMIUM, reason="no Chromium on the PATH")
def test_offline_on_a_phone_with_formulas_search_and_folded_solutions(site):
    pytest.importorskip("playwright", reason="Playwright is not installed")
    with browser.chromium() as chrome:
        page = chrome.new_context(offline=True, viewport={"width": 390, "height": 800}).new_page()
        for path in [*site.glob("[0-9]*.html"), site / "ledger.html", site / "glossary.html"]:
            page.goto(path.as_uri())
            assert page.evaluate("document.documentElement.scrollWidth") <= 390, path.name
        page.goto((site / "00_start_here.html").as_uri())
        page.locator(".MathJax_Display .mfrac").first.wait_for()
        assert abs(page.locator("p .mi").first.evaluate(ABOVE_THE_LINE)) < 1.5
        assert page.get_by_text("Hint 1").first.is_visible()
        solutions = page.locator("summary", has_text="Worked solution").all()
        assert solutions and not any(solution.is_visible() for solution in solutions)
        page.locator("button.primary-toggle:visible").click()
        page.locator("nav a:visible", has_text="Glossary").click()
        page.wait_for_url("**/glossary.html")
        page.goto(f"{(site / 'search.html').as_uri()}?q=Hutterite")
        page.locator("#search-results a", has_text="Rebuilding").first.wait_for()
