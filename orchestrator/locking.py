"""Locks that tell whether a run or study is still writing. They end with their holder."""

import sys
from contextlib import suppress


def try_lock(descriptor: int, shared: bool = False) -> bool:
    """False only if another holds the file. Windows and some network drives have no such locks."""
    if sys.platform != "win32":
        import fcntl

        with suppress(OSError):
            try:
                fcntl.flock(
                    descriptor, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB
                )
            except BlockingIOError:
                return False
    return True
