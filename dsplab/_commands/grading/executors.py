"""Where the jobs run: on this machine's cores, or on a Dask cluster."""

import logging
import multiprocessing
import multiprocessing.connection
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any, NamedTuple

from dsplab._core.errors import InputError

_CLUSTER_PATIENCE = 20  # seconds
_GO_ON = "What was graded is kept: run the same command again to finish the rest"


class Workers(NamedTuple):
    """`window` is how many jobs to have waiting. `watch` raises if waiting has become useless."""

    executor: Executor
    window: int
    watch: Callable[[], None] = lambda: None


def _start_worker() -> None:
    from dsplab._commands.grading.process import warm_up

    def leave_with_the_grader() -> None:
        parent = multiprocessing.parent_process()
        assert parent
        multiprocessing.connection.wait([parent.sentinel])
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=leave_with_the_grader, daemon=True).start()
    warm_up()


@contextmanager
def on_this_machine(jobs: int) -> Iterator[Workers]:
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _start_worker)
    try:
        yield Workers(pool, 2 * jobs)
    except BrokenExecutor:
        raise OSError(
            "a grading process was killed, perhaps for want of memory. Run again, with fewer --jobs"
        ) from None
    except BaseException:
        for worker in set(multiprocessing.active_children()) - others:  # a notebook may have minutes to run
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


class _Watch:
    """Dask itself waits for ever for a worker to come back."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._last_seen = time.monotonic()

    def threads(self) -> int:
        try:
            return sum(self._client.nthreads(callback_timeout=_CLUSTER_PATIENCE).values())
        except Exception:  # a closed connection, a timeout, or a client that has shut down
            raise InputError(f"the Dask scheduler at {self._address} has stopped answering. {_GO_ON}") from None

    def __call__(self) -> None:
        if self.threads():
            self._last_seen = time.monotonic()
        elif time.monotonic() - self._last_seen > _CLUSTER_PATIENCE:
            raise InputError(f"the Dask scheduler at {self._address} has no workers left. {_GO_ON}")


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs the extra "cluster": run pip install ".[cluster]" in dsplab\'s folder'
        ) from None
    for name in ("distributed", "distributed.client"):  # they log tracebacks for what is told here in a line
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    try:
        return Client(address, timeout=_CLUSTER_PATIENCE, set_as_default=False)
    except Exception as error:  # each part of an address has its own way to be wrong
        raise InputError(
            f"no Dask scheduler answers at {address}, which should be like tcp://HOST:8786: {error}"
        ) from None


@contextmanager
def on_a_cluster(address: str) -> Iterator[Workers]:
    with _connect(address) as client:
        watch = _Watch(client, address)
        try:
            client.wait_for_workers(1, timeout=_CLUSTER_PATIENCE)
        except TimeoutError:
            raise InputError(f"the Dask scheduler at {address} has no workers") from None
        try:
            yield Workers(client.get_executor(pure=False), 4 * watch.threads() + 16, watch)
        except InputError:
            raise
        except Exception as error:
            watch.threads()  # a lost scheduler shows first as a canceled job
            if isinstance(error, ImportError) or "deserializ" in str(error):
                raise InputError("install this same dsplab on the Dask scheduler, and on each worker") from error
            raise


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
