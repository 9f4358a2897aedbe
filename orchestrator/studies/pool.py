"""Cases run in processes of their own, so that one which crashes or hangs costs only itself."""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from itertools import islice
from typing import Any, Self, TypeVar

from orchestrator.errors import InputError, SimulationError
from orchestrator.studies.cases import Changes, Job, Outcome
from orchestrator.studies.study import whole_number

Item = TypeVar("Item")
Answer = TypeVar("Answer")
MOST_PROCESSES = 1024
_MOST_IN_BUNDLE, _BUNDLE_TIME = 32, 0.3
"""Quick cases go to a process in bundles of about so many seconds."""
_START = "from orchestrator.studies.worker import main; main()"
# The cases fill the cores already.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def core_count(jobs: int | None) -> int:
    if jobs is None:
        usable = getattr(os, "sched_getaffinity", None)
        return len(usable(0)) if usable else os.cpu_count() or 1
    jobs = whole_number("--jobs", jobs)
    if not 1 <= jobs <= MOST_PROCESSES:
        raise InputError(f"--jobs must be from 1 to {MOST_PROCESSES:,}, not {jobs}")
    return jobs


class _Process:
    def __init__(self) -> None:
        search_path = os.pathsep.join(filter(None, map(str, sys.path)))
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ONE_THREAD | {"PYTHONPATH": search_path},
            start_new_session=True,  # Ctrl-C is for the study to handle
        )
        self.is_late = False

    def ask(self, message: bytes, time_limit: float | None = None) -> Any:
        """Raises EOFError if the process has ended."""
        process = self._process
        assert process.stdin and process.stdout
        timer = threading.Timer(min(time_limit or 0, threading.TIMEOUT_MAX), self._give_up)
        if time_limit:
            timer.start()
        try:
            process.stdin.write(message)
            process.stdin.flush()
            return pickle.load(process.stdout)
        except (OSError, ValueError, pickle.UnpicklingError) as error:
            raise EOFError from error
        finally:
            timer.cancel()

    def _give_up(self) -> None:
        self.is_late = True
        self.kill()

    def kill(self) -> None:
        """With all that it has started, which could keep its pipe open."""
        if sys.platform == "win32":
            self._process.kill()
        elif self._process.returncode is None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def end(self) -> str:
        """Returns how it ended."""
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            with suppress(OSError):
                pipe.close()
        try:
            code = self._process.wait(5)
        except subprocess.TimeoutExpired:
            self.kill()
            code = self._process.wait()
        return f"signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"status {code}"


class Pool:
    """Any thread may call `run`. A process is started whenever none is idle."""

    def __init__(self, jobs: Sequence[Job], size: int, time_limit: float | None = None) -> None:
        self._jobs = pickle.dumps(jobs)
        self._size, self._time_limit = size, time_limit
        self._idle: queue.SimpleQueue[_Process] = queue.SimpleQueue()
        self._all: set[_Process] = set()
        self._lock = threading.Lock()
        self._is_closed = False
        self._threads = ThreadPoolExecutor(size)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            processes = list(self._all)
        for process in processes:
            process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in processes:
            process.end()

    def rest(self) -> None:
        """End the processes that are idle."""
        with suppress(queue.Empty):
            while True:
                self._drop(self._idle.get_nowait())

    def _drop(self, process: _Process) -> None:
        process.end()
        with self._lock:
            self._all.discard(process)

    def _take(self) -> _Process:
        with suppress(queue.Empty):
            while not (process := self._idle.get_nowait()).is_alive:
                self._drop(process)  # no case is to blame
            return process
        with self._lock:
            if self._is_closed:
                raise SimulationError("the study has ended")
            self._all.add(process := _Process())
        try:
            process.ask(self._jobs)
        except EOFError:
            raise SimulationError(f"a process for the cases ended with {process.end()}") from None
        return process

    def run(self, changes: Changes, job: int = 0) -> Outcome:
        return self._run_all([changes], job)[0]

    def _run_all(self, cases: Sequence[Changes], job: int = 0) -> list[Outcome]:
        """A process gets all the requests at once, so that it never waits for the next."""
        outcomes: list[Outcome] = []
        while len(outcomes) < len(cases):
            process, rest = self._take(), cases[len(outcomes) :]
            requests = b"".join(pickle.dumps((job, changes)) for changes in rest)
            for place in range(len(rest)):
                outcomes.append(self._outcome(process, b"" if place else requests))
                if outcomes[-1].spoils or process.is_late:
                    self._drop(process)
                    break
            else:
                self._idle.put(process)
        return outcomes

    def _outcome(self, process: _Process, requests: bytes) -> Outcome:
        try:
            outcome: Outcome = process.ask(requests, self._time_limit)
        except EOFError:
            if self._is_closed:
                raise SimulationError("the study has ended") from None
            outcome = Outcome("crashed", f"its process ended with {process.end()}", spoils=True)
            if process.is_late:
                outcome = Outcome("failed", f"it took over the limit of {self._time_limit:g} s")
        return outcome

    def map(self, work: Callable[[Item], Answer], items: Iterable[Item]) -> list[Answer]:
        return list(self._threads.map(work, items))

    def outcomes(self, cases: Iterable[tuple[int, Changes]]) -> Iterator[tuple[int, Outcome]]:
        """As they finish. Only a few cases are in hand at a time."""
        waiting, size = iter(cases), 1
        running: dict[Future[tuple[list[Outcome], float]], tuple[int, ...]] = {}
        while True:
            while len(running) < 2 * self._size and (bundle := list(islice(waiting, size))):
                numbers, changes = zip(*bundle, strict=True)
                running[self._threads.submit(self._timed, changes)] = numbers
            if not running:
                return
            for future in sorted(wait(running, 1, FIRST_COMPLETED).done, key=running.__getitem__):
                outcomes, seconds = future.result()
                size = (
                    min(size + 1, _MOST_IN_BUNDLE) if seconds < _BUNDLE_TIME else max(size // 2, 1)
                )
                yield from zip(running.pop(future), outcomes, strict=True)

    def _timed(self, cases: Sequence[Changes]) -> tuple[list[Outcome], float]:
        began = time.perf_counter()
        return self._run_all(cases), time.perf_counter() - began
