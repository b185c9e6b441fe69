"""Run a job's tasks on a Dask cluster. Its scheduler and its workers see the data."""

import hashlib
import logging
import pickle
import re
import threading
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from dpviz.errors import InputError
from dpviz.jobs.job import Task, Workers

_SECONDS = 10  # to find the scheduler, and then a worker
_TASKS_PER_THREAD = 8
_ADDRESS = re.compile(r"((tcp|tls)://)?([\w.-]+|\[[0-9a-fA-F:]+\]):\d{1,5}")


@contextmanager
def on_cluster(address: str, shared: object, seconds: float = _SECONDS) -> Iterator[Workers]:
    """Send `shared`, an argument of many tasks, once. Read the results inside the block."""
    client = _connect(address, seconds)
    from distributed import KilledWorker

    log = logging.getLogger("distributed")
    level = log.level
    log.setLevel(logging.CRITICAL)  # it logs tracebacks for what the messages below say in a line

    try:
        sent = _send(client, shared, address, seconds)
        yield _workers(client, shared, sent)
    except KilledWorker:
        raise InputError(
            "Several workers died on the same task. Check that they have enough memory."
        ) from None
    except Exception as error:
        if isinstance(error, CancelledError | ConnectionError) or client.status != "running":
            raise InputError(
                f"The scheduler at {address} went away midway. Start it, and try again."
            ) from None
        raise
    finally:
        with suppress(OSError):
            client.close(timeout=2)
        log.setLevel(level)


def _workers(client: Any, shared: object, sent: Any) -> Workers:
    executor = client.get_executor(pure=False)
    under_way: set[Future[Any]] = set()

    def start(task: Task) -> Future[Any]:
        arguments = (sent if argument is shared else argument for argument in task.arguments)
        future: Future[Any] = executor.submit(task.run, *arguments)
        under_way.add(future)
        future.add_done_callback(under_way.discard)
        return future

    def watch() -> None:
        """Dask leaves these tasks pending for ever when its scheduler dies."""
        while client.status == "running":
            time.sleep(0.2)
        for task in under_way.copy():
            task.cancel()

    threading.Thread(target=watch, name="dpviz-cluster", daemon=True).start()
    return Workers(start, _TASKS_PER_THREAD * max(4, sum(client.nthreads().values())))


def _connect(address: str, seconds: float) -> Any:
    if not _ADDRESS.fullmatch(address) or int(address.rpartition(":")[2]) > 65_535:
        raise InputError(f"The scheduler's address must look like tcp://127.0.0.1:8786, not {address!r}.")
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "A cluster needs the extra called cluster: pip install 'dask[distributed]'"
        ) from None
    try:
        return Client(address, timeout=seconds, set_as_default=False)
    except (OSError, RuntimeError, TypeError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({str(error).rstrip('.')}). Check that it is running."
        ) from None


def _send(client: Any, shared: object, address: str, seconds: float) -> Any:
    """As a task, and not scattered: the scheduler keeps a task, so the data outlives any worker."""
    try:
        client.wait_for_workers(1, timeout=seconds)
    except TimeoutError:
        raise InputError(f"The scheduler has no workers. Start some with: dask worker {address}") from None
    try:
        theirs = {client.run_on_scheduler(_edition), *client.run(_edition).values()}
    except Exception:  # however they fail to import it
        theirs = set()
    if theirs != {_edition()}:
        raise InputError(
            "The scheduler and every worker need the same dpviz as this machine. Install it there."
        )
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        return client.submit(pickle.loads, pickle.dumps(shared), pure=False)


def _edition() -> str:
    """A digest of the code that decides the numbers. A checkout has no version to compare."""
    package = Path(__file__).parents[1]
    files = (file for file in package.rglob("*.py") if "_dashboard" not in file.relative_to(package).parts)
    return hashlib.sha256("".join(sorted(file.read_text("utf-8") for file in files)).encode()).hexdigest()
