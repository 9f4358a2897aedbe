"""The hint for a misspelt name."""

import difflib
from collections.abc import Iterable


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known name that is most like the word, whatever their case, if any is near."""
    folded = {name.casefold(): name for name in reversed(list(known))}
    # Comparing takes time in the square of the length, and no name is this long.
    close = difflib.get_close_matches(word.casefold()[:200], folded, n=1)
    return folded[close[0]] if close else None
