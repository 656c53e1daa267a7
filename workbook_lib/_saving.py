"""Write a file without ever losing one."""

from pathlib import Path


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
