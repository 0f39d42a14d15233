"""Tasks in local processes or on a Dask cluster. Both hold one job, and give futures."""

import pickle
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import Any, Protocol, TypeAlias

from lexsat.errors import InputError, LexsatError, missing_extra, warn
from lexsat.processes.child import WorkerDied
from lexsat.processes.pool import Pool

Work: TypeAlias = Callable[[Any], Any]
"""A function of the job that can be pickled."""

_CONNECTION_SECONDS = 10
"""A longer wait suits a slow scheduler, and delays the error for a wrong address."""


class Workers(Protocol):
    lost: tuple[type[BaseException], ...]
    """What a future raises if its worker died. The work can then be submitted again."""

    def capacity(self) -> int:
        """How many tasks to keep submitted."""

    def submit(self, work: Work) -> Any: ...


@contextmanager
def start_workers(job: object, jobs: int, scheduler: str | None) -> Iterator[Workers]:
    if scheduler is None:
        with closing(Pool(jobs, job)) as pool:
            yield _Processes(pool, jobs)
    else:
        with _connected(scheduler) as client:
            yield _Cluster(job, client)


class _Processes:
    lost: tuple[type[BaseException], ...] = (WorkerDied,)

    def __init__(self, pool: Pool, jobs: int) -> None:
        self._pool, self._jobs = pool, jobs

    def capacity(self) -> int:
        return self._jobs + 1

    def submit(self, work: Work) -> Any:
        return self._pool.submit(_run, work)


def _run(job: object, work: Work) -> Any:
    return work(job)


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
    def __init__(self, job: object, client: Any) -> None:
        from distributed import KilledWorker

        self._client = client
        self.lost: tuple[type[BaseException], ...] = (KilledWorker,)
        # As a task's result, not as scattered data, the job outlives any worker.
        self._job = self._client.submit(pickle.loads, pickle.dumps((job, _versions())), pure=False)

    def capacity(self) -> int:
        return int(sum(self._client.nthreads().values())) * 3 // 2 + 1

    def submit(self, work: Work) -> Any:
        return self._client.submit(_run_pickled, self._job, pickle.dumps(work), pure=False)


def _versions() -> str:
    from importlib.metadata import version

    return f"lexsat {version('lexsat')} with igraph {version('igraph')}"


def _run_pickled(adopted: tuple[object, str], work: bytes) -> Any:
    """Dask would otherwise walk through every tuple of the task in search of futures."""
    job, versions = adopted
    if versions != _versions():  # other canonical forms would count an orbit twice
        raise InputError(f"a worker has {_versions()}; install {versions} there")
    return pickle.loads(work)(job)
