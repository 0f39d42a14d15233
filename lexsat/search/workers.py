"""Cubes as tasks, in local processes or on a Dask cluster. Both give futures."""

import os
import pickle
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import Any, Protocol

from lexsat.arrays import Array
from lexsat.errors import InputError, LexsatError, missing_extra, warn
from lexsat.processes import die_with_parent
from lexsat.search.cubes import Cube, Found, Visit
from lexsat.search.job import Job

_CONNECTION_SECONDS = 10


@dataclass(frozen=True, eq=False)
class Task:
    """A cube, with the lessons so far and, while they are few, the orbits."""

    cube: Cube
    lessons: Array | None
    least: dict[bytes, bytes]
    effort: float


@dataclass(frozen=True, eq=False)
class Outcome:
    found: list[Found]
    lessons: Array | None
    rest: list[Cube]
    conflicts: int


def run_task(job: Job, task: Task) -> Outcome:
    ledger = job.new_ledger(task.lessons)
    ledger.least = dict(task.least)
    known = len(ledger.lessons or ())
    found = list(visit := Visit(job, task.cube, ledger, task.effort))
    learned = None if ledger.lessons is None else ledger.lessons.elements[known:]
    return Outcome(found, learned, visit.rest, visit.conflicts)


class Workers(Protocol):
    lost: tuple[type[BaseException], ...]
    """What a future raises if its worker died. The task can then be submitted again."""

    def capacity(self) -> int:
        """How many tasks to keep submitted."""

    def submit(self, task: Task) -> Any: ...


@contextmanager
def start_workers(job: Job, jobs: int, scheduler: str | None) -> Iterator[Workers]:
    if scheduler is None:
        with closing(_Processes(job, jobs)) as processes:
            yield processes
    else:
        with _connected(scheduler) as client:
            yield _Cluster(job, client)


_job: Job


def _adopt(job: Job, parent: int) -> None:
    global _job
    _job = job
    die_with_parent(parent)


def _run_adopted(task: Task) -> Outcome:
    return run_task(_job, task)


class _Processes:
    def __init__(self, job: Job, jobs: int) -> None:
        import multiprocessing
        from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

        self.lost: tuple[type[BaseException], ...] = (BrokenProcessPool,)
        method = "fork" if "fork" in multiprocessing.get_all_start_methods() else None
        context = multiprocessing.get_context(method)
        self._jobs = jobs
        self._new_pool: Callable[[], ProcessPoolExecutor] = lambda: ProcessPoolExecutor(
            jobs, context, _adopt, (job, os.getpid())
        )
        self._pool = self._new_pool()

    def capacity(self) -> int:
        return self._jobs + 1

    def submit(self, task: Task) -> Any:
        try:
            return self._pool.submit(_run_adopted, task)
        except self.lost:
            self.close()
            self._pool = self._new_pool()
            return self._pool.submit(_run_adopted, task)

    def close(self) -> None:
        for process in list((self._pool._processes or {}).values()):
            process.kill()  # the executor has no public way to stop a running task
        self._pool.shutdown(cancel_futures=True)


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    """A Dask client. Once its scheduler is gone, its calls fail with errors of many types."""
    from concurrent.futures import CancelledError

    try:
        from distributed import Client
        from distributed.comm import CommClosedError
    except ImportError:
        raise missing_extra("cluster", "--scheduler") from None
    try:
        client = Client(address, timeout=_CONNECTION_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with closing(client):
        try:
            if not client.nthreads():
                warn(f"the scheduler at {address} has no workers yet; start `dask worker`")
            yield client
        except Exception as error:
            cut = isinstance(error, CancelledError | CommClosedError | ConnectionError)
            if not cut and client.status == "running":
                raise
            raise LexsatError(
                f"the connection to the Dask scheduler at {address} is lost; "
                "a run with --checkpoint resumes where it stopped"
            ) from None


class _Cluster:
    def __init__(self, job: Job, client: Any) -> None:
        from distributed import KilledWorker

        self._client = client
        self.lost: tuple[type[BaseException], ...] = (KilledWorker,)
        # As a task's result, not as scattered data, the job outlives any worker.
        self._job = self._client.submit(pickle.loads, pickle.dumps((job, _versions())), pure=False)

    def capacity(self) -> int:
        return int(sum(self._client.nthreads().values())) * 3 // 2 + 1

    def submit(self, task: Task) -> Any:
        return self._client.submit(_run_pickled, self._job, pickle.dumps(task), pure=False)


def _versions() -> str:
    from importlib.metadata import version

    return f"lexsat {version('lexsat')} with igraph {version('igraph')}"


def _run_pickled(adopted: tuple[Job, str], task: bytes) -> Outcome:
    """Dask would otherwise walk through every tuple of the task in search of futures."""
    job, versions = adopted
    if versions != _versions():  # other canonical forms would count an orbit twice
        raise InputError(f"a worker has {_versions()}; install {versions} there")
    return run_task(job, pickle.loads(task))
