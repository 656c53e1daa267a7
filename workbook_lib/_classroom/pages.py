"""The book's pages: the notebooks as they were saved, a front page and the ledger."""

import hashlib
from base64 import b64decode
from html import escape
from pathlib import Path
from typing import Any

import nbformat

from .._datasets import PAPERS
from .._display.tables import show
from .._files import NOTEBOOKS
from .._ledger.verdicts import VERDICTS, ledger

FRONT = """# Child mortality from two questions

*How many children have you borne? How many are still alive?* From those two census questions,
demographers estimate how many children die, and how that has changed. This book teaches the method
by working through five published papers, one step of arithmetic at a time.

Begin with [Start here](00_start_here.ipynb). You need no demography, and you can follow the
argument without knowing Python. Each exercise has hints and a solution, folded away until you ask.

These pages were made from Jupyter notebooks. Here each widget is a still picture. Open the
notebooks themselves, with `workbook lab`, to move the sliders and have your answers checked.

```{{toctree}}
:caption: Chapters
:maxdepth: 1

{chapters}
```

```{{toctree}}
:caption: Reference
:maxdepth: 1

glossary
ledger
```
"""
LEDGER = """# The ledger

Every figure that the five papers derive and print, beside ours. A **match** agrees at the
precision printed. **Rounding** agrees once the paper's rounding is allowed for. A **slip** is
reproduced by the stated mistake. The rest are **unexplained**. Our copies are scans, so a slip may
be the scan's.
"""


def write_pages(folder: Path) -> None:
    chapters = sorted(NOTEBOOKS.glob("[0-9]*.ipynb"))
    for path in chapters:
        notebook = nbformat.read(path, as_version=4)
        notebook.cells = [_for_reading(cell, folder) for cell in notebook.cells]
        nbformat.write(notebook, folder / path.name)
    pages = {
        "index.md": FRONT.format(chapters="\n".join(path.stem for path in chapters)),
        "glossary.md": (NOTEBOOKS / "glossary.md").read_text(encoding="utf-8"),
        "ledger.md": _ledger_page(),
    }
    for name, text in pages.items():
        (folder / name).write_text(text, encoding="utf-8")


def _for_reading(cell: Any, folder: Path) -> Any:
    """An exercise becomes text, and outputs are fitted to a page."""
    if cell.cell_type != "code":
        return cell
    if cell.source.startswith("wb.exercise("):
        text = cell.outputs[0]["data"]["text/markdown"]
        return nbformat.v4.new_markdown_cell(text, id=cell.id)
    if cell.metadata.get("jupyter", {}).get("source_hidden"):
        cell.metadata["tags"] = ["hide-input"]
    for output in cell.outputs:
        data = output.get("data", {})
        if "image/png" in data:  # as HTML, the one form in which each picture keeps its alt text
            png, look = b64decode(data.pop("image/png")), output.metadata.pop("image/png")
            name = f"_static/{hashlib.sha256(png).hexdigest()[:16]}.png"
            (folder / name).write_bytes(png)
            alt = escape(look["alt"])
            data["text/html"] = (
                f'<a href="{name}"><img src="{name}" width="{look["width"]}" alt="{alt}"></a>'
            )
        plain = data.get("text/plain", "")
        if plain.startswith("Run this cell"):  # what stands in for a widget's controls
            data["text/html"] = f"<p><small>{escape(plain)}</small></p>"
    return cell


def _ledger_page() -> str:
    parts = [LEDGER]
    for paper, heading in PAPERS.items():
        figures = ledger(paper).drop(columns="paper")
        counts = ", ".join(f"{(figures['verdict'] == v).sum()} {v}" for v in VERDICTS)
        table = show(figures)._repr_html_()
        parts.append(f'## {heading}\n\n{counts}.\n\n<div class="ledger">{table}</div>\n')
    return "\n".join(parts)
