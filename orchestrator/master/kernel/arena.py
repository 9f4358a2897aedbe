"""Memory for the kernel's small structures, kept together so that a step misses few caches."""

from ctypes import Array, Structure, c_char, sizeof
from typing import Any, TypeVar

_BLOCK, _ALIGNMENT = 1 << 14, 8
_Data = TypeVar("_Data", bound=Structure | Array[Any])


class Arena:
    def __init__(self) -> None:
        self._block = (c_char * 0)()
        self._used = 0

    def place(self, data: _Data) -> _Data:
        """A copy, which keeps its block alive."""
        size = sizeof(data)
        if self._used + size > len(self._block):
            self._block, self._used = (c_char * max(size, _BLOCK))(), 0
        start, self._used = self._used, self._used + size + -size % _ALIGNMENT
        self._block[start : start + size] = bytes(data)  # type: ignore[call-overload]
        return type(data).from_buffer(self._block, start)  # type: ignore[return-value]
