"""Seeded damage to a file's bytes, and caps within which a reader must cope with it."""

import signal
import tracemalloc
from contextlib import contextmanager


def damaged(content, random, scraps):
    """After a few cuts, repeats, flipped bytes and insertions of one of `scraps`."""
    for _ in range(random.randint(1, 3)):
        start = random.randrange(len(content) + 1)
        end = start + random.choice([0, 1, 1, 2, 5, 20])
        middle = random.choice(
            [b"", content[start:end] * 2, random.randbytes(1), *random.choices(scraps, k=4)]
        )
        content = content[:start] + (middle + content[end:]) * (random.random() > 0.05)
    return content


@contextmanager
def capped(seconds=20, megabytes=None):
    """The time is a guard against a hang, counted in CPU seconds, and no measure of speed."""

    def give_up(*_):
        raise KeyboardInterrupt("over the cap on time")

    before = signal.signal(signal.SIGPROF, give_up)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    if megabytes:
        tracemalloc.start()
    try:
        yield
        assert not megabytes or tracemalloc.get_traced_memory()[1] < megabytes * 1e6
    finally:
        tracemalloc.stop()
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, before)
