"""Results that are made once, and kept on disk for the other chapters and for the next build."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

import platformdirs

from .errors import warn
from .fingerprint import code_fingerprint, fingerprint

Result = TypeVar("Result")
VARIABLE = "SPLITORDER_CACHE"
MOST_BYTES = 500 * 10**6
MOST_RECENT = 8
_LOADED_CODE = code_fingerprint()
_folder: Path | None = None
_recent: dict[object, Any] = {}
_open_blocks: list[object] = []


def use_cache(on: bool = True) -> None:
    """From now on, keep the built-in methods' plans on disk, and reuse them for the same input.

    The book's chapters do this. The environment variable ``SPLITORDER_CACHE`` names another folder
    than the user's cache folder, or overrules this call with ``off``.
    """
    global _folder
    _folder = usual_folder() if on else None


def usual_folder() -> Path | None:
    """The cache's folder, or None if the cache is switched off or cannot be written."""
    named = os.environ.get(VARIABLE, "").strip()
    if named.lower() in ("off", "0", "no", "false"):
        return None
    wanted = named or platformdirs.user_cache_dir("splitorder")
    folder = Path(os.path.abspath(os.path.expanduser(wanted)))
    with suppress(OSError):
        # Private, because plans are a retailer's business, and because results are pickles.
        folder.mkdir(0o700, parents=True, exist_ok=True)
        (folder / "results").mkdir(0o700, exist_ok=True)
        if os.access(folder / "results", os.W_OK):
            return folder
    if named:
        warn(f"Cannot write to {named}, which {VARIABLE} names, so no result is kept.")
    return None


def remembered(function: Callable[..., Result], *arguments: Any) -> Result:
    """Call one of the package's functions, which must depend on its arguments alone."""
    if _folder is None:
        return function(*arguments)
    key = function.__module__, function.__qualname__, arguments
    return fetch(_folder, key, lambda: function(*arguments))


def reused(function: Callable[..., Result], *arguments: Any) -> Result:
    """The same for a large step of a plan: only the last few are kept, and only in memory."""
    if _folder is None and not _open_blocks:
        return function(*arguments)
    key = function, fingerprint(arguments)
    result = _recent.pop(key, None) or function(*arguments)
    _recent[key] = result
    for old in list(_recent)[:-MOST_RECENT]:
        _recent.pop(old, None)
    return result


@contextmanager
def reusing() -> Iterator[None]:
    """Let `reused` work inside this block, whether or not the cache is on."""
    _open_blocks.append(None)
    try:
        yield
    finally:
        _open_blocks.pop()
        if _folder is None and not _open_blocks:
            _recent.clear()


def fetch(folder: Path, key: object, make: Callable[[], Result]) -> Result:
    """The result that is kept under this key for this very code, or else a new one."""
    import joblib

    digest = fingerprint([_LOADED_CODE, key])
    with _turn(folder / "results" / f"{digest}.lock"):
        memory = joblib.Memory(folder / "results", compress=1, verbose=0)
        stored = memory.cache(_made, ignore=["make"])
        is_new = not stored.check_call_in_cache(digest, make)
        try:
            result = stored(digest, make)
        except _CodeChangedError as unfit:
            return unfit.args[0]
    if is_new:
        memory.reduce_size(bytes_limit=MOST_BYTES)
    return result


class _CodeChangedError(Exception):
    """Carries a result past the store: after an edit, no key describes the code that ran."""


def _made(digest: str, make: Callable[[], Result]) -> Result:
    result = make()
    if code_fingerprint() != _LOADED_CODE:
        raise _CodeChangedError(result)
    return result


@contextmanager
def _turn(path: Path) -> Iterator[None]:
    """Wait while another chapter makes the same result. A lost race only makes it twice."""
    from filelock import FileLock

    try:
        with FileLock(path):
            yield
    finally:
        with suppress(OSError):
            path.unlink()
