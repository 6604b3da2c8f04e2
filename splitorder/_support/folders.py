"""Writing folders safely: whole or not at all, and never over someone else's files."""

import json
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import InputError

MANIFEST = ".splitorder-files.json"


@contextmanager
def new_folder(path: Path) -> Iterator[Path]:
    """Yield a scratch folder that becomes `path`, which must be new or empty."""
    if _occupied(path):
        raise InputError(f"{path} exists and is not an empty folder. Name a new one.")
    with _scratch_beside(path) as scratch:
        yield scratch
        _swap(scratch, path.resolve())


@contextmanager
def replacing_folder(path: Path) -> Iterator[Path]:
    """The same, but `path` may also be one that this function made. Files added to it are kept."""
    if _occupied(path) and not (path / MANIFEST).is_file():
        raise InputError(f"{path} exists, and splitorder did not make it. Choose another `out`.")
    with _scratch_beside(path) as scratch:
        yield scratch
        (scratch / MANIFEST).write_text(json.dumps(sorted(_files_in(scratch))))
        if (path / MANIFEST).is_file():
            for name in _files_in(path) - {MANIFEST, *json.loads((path / MANIFEST).read_text())}:
                if not (scratch / name).exists():
                    (scratch / name).parent.mkdir(parents=True, exist_ok=True)
                    shutil.copy2(path / name, scratch / name, follow_symlinks=False)
        _swap(scratch, path.resolve())


@contextmanager
def _scratch_beside(path: Path) -> Iterator[Path]:
    target = path.resolve()
    if Path.cwd().is_relative_to(target):
        raise InputError(f"{path} is the working folder, or holds it. Name a folder inside it.")
    scratch = target.with_name(f".{target.name}-{uuid.uuid4().hex[:8]}")
    try:
        scratch.mkdir(parents=True)
        yield scratch
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another place.") from error
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _occupied(path: Path) -> bool:
    return path.exists() and (not path.is_dir() or any(path.iterdir()))


def _swap(scratch: Path, target: Path) -> None:
    old = scratch.with_name(f"{scratch.name}-old")
    try:
        if target.exists():
            target.rename(old)
        scratch.rename(target)
    finally:
        if old.exists() and not target.exists():
            old.rename(target)
    shutil.rmtree(old, ignore_errors=True)


def _files_in(folder: Path) -> set[str]:
    paths = (path for path in folder.rglob("*") if path.is_file() or path.is_symlink())
    return {path.relative_to(folder).as_posix() for path in paths}
