"""Write a file without ever losing one."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory


def write_new(path: str | Path, content: bytes, overwrite: bool = False) -> None:
    """Write `content`. An existing file is replaced only on request, and then all at once."""
    path = Path(path)
    if not path.parent.is_dir():
        raise FileNotFoundError(f"There is no folder {path.parent} to save {path.name} in.")
    if overwrite and path.exists():
        draft = path.with_name(f".{path.name}.new")
        draft.write_bytes(content)
        draft.replace(path)
        return
    try:
        with path.open("xb") as file:
            file.write(content)
    except FileExistsError:
        raise FileExistsError(
            f"{path} already exists. Choose another name, or ask for it to be replaced "
            "(overwrite=True, or --overwrite)."
        ) from None


@contextmanager
def new_folder(path: str | Path) -> Iterator[Path]:
    """A draft folder that becomes `path` once it is complete. `path` must be new or empty."""
    path = Path(path).expanduser()
    if path.exists() and (not path.is_dir() or any(path.iterdir())):
        raise FileExistsError(f"{path} already exists and is not an empty folder. Name a new one.")
    with TemporaryDirectory() as draft:
        yield Path(draft)
        path.mkdir(parents=True, exist_ok=True)
        for made in Path(draft).iterdir():
            shutil.move(made, path)
