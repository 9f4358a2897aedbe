"""A process that runs cases: pickled jobs and requests come in, and outcomes go out."""

import os
import pickle
import queue
import sys
import threading
from contextlib import suppress
from typing import Any, BinaryIO

from orchestrator.errors import InputError
from orchestrator.studies.cases import Outcome


def _listen(source: BinaryIO, requests: "queue.SimpleQueue[Any]") -> None:
    """Ends the process with its parent, even in the middle of a case."""
    try:
        while True:
            requests.put(pickle.load(source))
    finally:
        os._exit(0)


def main() -> None:
    # What an FMU prints or reads must not get into the pipes.
    source, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)

    def answer(message: object) -> None:
        answers.write(pickle.dumps(message))
        answers.flush()

    jobs = pickle.load(source)
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(source, requests), daemon=True).start()
    for job in jobs:  # so that the first case is not charged for imports and for reading logs
        with suppress(InputError):
            job.scenario({})
    answer(None)
    while True:
        index, changes = requests.get()
        try:
            outcome = jobs[index].perform(changes)
        except Exception as error:
            outcome = Outcome("crashed", f"{type(error).__name__}: {error}", spoils=True)
        sys.stdout.flush()
        answer(outcome)
