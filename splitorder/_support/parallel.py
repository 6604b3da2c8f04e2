"""Run independent jobs on any executor."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

from .progress import progress

Result = TypeVar("Result")
_interrupted = threading.Event()


def run_all(
    job: Callable[..., Result],
    arguments: Iterable[tuple[Any, ...]],
    label: str,
    executor: Executor | None = None,
) -> list[Result]:
    """Call `job` with each tuple of arguments, and return the results in the same order."""
    if executor is None:
        # Threads suffice, because the compiled loops release the interpreter lock.
        with threads(local_cores()) as pool:
            return run_all(job, arguments, label, pool)
    futures = [executor.submit(job, *each) for each in arguments]
    try:
        return [future.result() for future in progress(futures, label)]
    finally:
        for future in futures:
            future.cancel()


@contextmanager
def threads(count: int) -> Iterator[Executor]:
    """A pool whose jobs hear of Ctrl-C at their next `check_interrupt`."""
    with ThreadPoolExecutor(count) as pool:
        try:
            yield pool
            pool.shutdown()
        except KeyboardInterrupt:
            if threading.current_thread() is threading.main_thread():
                _interrupted.set()
                try:
                    pool.shutdown()
                finally:
                    _interrupted.clear()
            raise


def check_interrupt() -> None:
    """Long work calls this, because Python tells only the main thread of Ctrl-C."""
    if _interrupted.is_set():
        raise KeyboardInterrupt


def local_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
