"""Where the command starts, and where failures become messages and exit statuses."""

import gc
import io
import os
import re
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from enum import IntEnum

from orchestrator.cli.arguments import parse_arguments
from orchestrator.errors import InputError, SimulationError


class Status(IntEnum):
    DONE = 0
    CHECK_FAILED = 1
    BAD_INPUT = 2
    SIMULATION_FAILED = 3
    INTERRUPTED = 130
    PIPE_CLOSED = 141


def tell(kind: str, message: str) -> None:
    """Print an error or a warning, with nothing in it that a terminal would obey."""
    shown = re.sub(r"[\0-\x08\x0b-\x1f\x7f-\x9f]", lambda sign: repr(sign[0])[1:-1], message)
    print(f"{kind}: {shown}", file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a console may have no ° or no user's script
            stream.reconfigure(errors="backslashreplace")
    options = parse_arguments(arguments)
    try:
        with _terminating_like_ctrl_c():
            with _loading(is_whole_process=arguments is None):
                from orchestrator.cli import commands

            status = commands.perform(options)
        sys.stdout.flush()
        return int(status)
    except InputError as error:
        for problem in error.problems:
            tell("error", problem)
        if len(error.problems) > 1:
            print(f"{len(error.problems)} problems", file=sys.stderr)
        return int(Status.BAD_INPUT)
    except SimulationError as error:
        tell("error", str(error))
        return int(Status.SIMULATION_FAILED)
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return int(Status.INTERRUPTED)
    except BrokenPipeError:  # as after `| head`; Python would complain again at its exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return int(Status.PIPE_CLOSED)


@contextmanager
def _loading(is_whole_process: bool) -> Iterator[None]:
    """Modules live to the end, so the collector need not search them, now or later."""
    if not is_whole_process:
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


@contextmanager
def _terminating_like_ctrl_c() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
