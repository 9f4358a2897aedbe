"""A sweep's cases on a Dask cluster. Importing this needs the `dask` extra."""

import threading
import time
import uuid
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import suppress
from itertools import islice
from typing import Any

from distributed import Client, KilledWorker, WorkerPlugin, as_completed, get_worker

from fmu_units import ModelError
from orchestrator.errors import InputError, SimulationError
from orchestrator.studies.cases import Changes, Job, Outcome
from orchestrator.studies.parcel import Parcel, pack
from orchestrator.studies.pool import Pool
from orchestrator.text import quoted

_CONNECT_WITHIN = 15
_TASK_SECONDS = 1.0
"""Cases are bundled into tasks of about this length, so that the scheduler is no bottleneck."""
_LARGEST_TASK = 200
_REST_AFTER = 60.0
"""Seconds without a task. A client that is killed never takes its plugin back."""

_timing = threading.Lock()

Batch = list[tuple[int, Changes]]


class _Depot(WorkerPlugin):  # type: ignore[misc]
    """The scheduler hands it once to each worker, also to one that joins or restarts later."""

    def __init__(self, parcel: Parcel, time_limit: float | None) -> None:
        self._parcel, self._time_limit = parcel, time_limit
        self._timer: threading.Timer | None = None
        self._pool: Pool | InputError = InputError("a worker could not unpack the scenario")

    def setup(self, worker: Any) -> None:
        """Dask only logs what this raises on a worker that joins late, and gives it tasks."""
        try:
            self._pool = Pool([self._parcel.unpack()], 1, self._time_limit)
        except (InputError, ModelError) as error:
            self._pool = InputError(f"the worker at {worker.address}: {error}")

    def teardown(self, worker: Any) -> None:
        if isinstance(self._pool, Pool):
            self._pool.close()

    def run(self, batch: Batch) -> list[Outcome]:
        if isinstance(self._pool, InputError):
            raise self._pool
        found = [self._pool.run(changes) for _, changes in batch]
        with _timing:
            if self._timer:
                self._timer.cancel()
            self._timer = threading.Timer(_REST_AFTER, self._pool.rest)
            self._timer.daemon = True
            self._timer.start()
        return found


def _run_batch(depot: str, batch: Batch) -> tuple[list[Outcome], float]:
    began = time.perf_counter()
    return get_worker().plugins[depot].run(batch), time.perf_counter() - began


def outcomes(
    address: str,
    job: Job,
    cases: Iterable[tuple[int, Changes]],
    time_limit: float | None,
    say: Callable[[str], None],
) -> Iterator[tuple[int, Outcome]]:
    """As they finish. What a lost worker had in hand is run again by another."""
    depot, parcel = f"steamcosim-{uuid.uuid4().hex}", pack(job)
    try:
        client = Client(address, timeout=_CONNECT_WITHIN, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {quoted(address)}: {error}. "
            "Start one with `dask scheduler`, and give the address that it prints."
        ) from None
    try:
        try:
            client.register_plugin(_Depot(parcel, time_limit), name=depot)
        except ImportError as error:
            raise InputError(f"{error} on the cluster. Install steamcosim[dask] there.") from None
        if not client.nthreads():
            say("Waiting for a worker to join the cluster ...")
        yield from _gather(client, depot, iter(cases))
    except Exception as error:  # what a closed client raises differs between releases
        if client.status == "running" and not isinstance(error, OSError | CancelledError):
            raise
        raise SimulationError(f"the scheduler at {address} was lost") from None
    finally:
        with suppress(Exception):  # the scheduler may be gone
            if client.status == "running":
                client.unregister_worker_plugin(depot)
        client.close()


def _gather(
    client: Any, depot: str, waiting: Iterator[tuple[int, Changes]]
) -> Iterator[tuple[int, Outcome]]:
    running: dict[Any, Batch] = {}
    lost: deque[Batch] = deque()
    finishing = as_completed(loop=client.loop)
    size, room, counted_at = 1, 0, -float("inf")

    def next_batch() -> Batch:
        return lost.popleft() if lost else list(islice(waiting, size))

    while True:
        if time.monotonic() - counted_at > 5:
            room, counted_at = 2 * sum(client.nthreads().values()) + 2, time.monotonic()
        while len(running) < room and (batch := next_batch()):
            # A worker that shuts down in good order fails its task instead of losing it.
            future = client.submit(_run_batch, depot, batch, pure=False, retries=3)
            running[future] = batch
            finishing.add(future)
        if not running:
            return
        future = next(finishing)
        batch = running.pop(future)
        try:
            found, seconds = future.result()
            size = max(1, min(_LARGEST_TASK, 2 * size, int(_TASK_SECONDS * len(batch) / seconds)))
        except KilledWorker:
            if len(batch) > 1:  # at most one of them is to blame
                lost.extend([case] for case in batch)
                continue
            found = [Outcome("crashed", "each worker that took it was lost")]
        yield from zip((number for number, _ in batch), found, strict=True)
