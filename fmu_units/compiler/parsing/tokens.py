"""Splitting Modelica text into tokens, and a cursor over them."""

import re
from typing import NamedTuple

from fmu_units.compiler.parsing.syntax import Place
from fmu_units.errors import ModelError

KEYWORDS = frozenset(
    """algorithm and annotation block break class connect connector constant constrainedby
    discrete each else elseif elsewhen encapsulated end enumeration equation expandable extends
    external false final flow for function if import impure in initial inner input loop model not
    operator or outer output package parameter partial protected public pure record redeclare
    replaceable return stream then true type when while within""".split()  # noqa: SIM905
)
_TOKEN = re.compile(
    r"""(?P<skip>\s+|//[^\n]*|/\*.*?\*/)
      | (?P<name>[A-Za-z_][A-Za-z0-9_]*|'(?:[^'\\\x00-\x1f]|\\[^\x00-\x1f])+')
      | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)
      | (?P<string>"[^"\\]*(?:\\.[^"\\]*)*")
      | (?P<unclosed>/\*|")
      | (?P<mark>:=|==|<>|<=|>=|\.[-+*/^]|[-+*/^=<>()\[\]{},;:.])
      | (?P<stray>.)""",
    re.VERBOSE | re.DOTALL,
)
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r", '"': '"', "'": "'", "?": "?", "\\": "\\"}


class Token(NamedTuple):
    kind: str
    """`name`, `number`, `string`, `end of file`, or the keyword or mark itself."""
    text: str
    line: int


class Tokens:
    def __init__(self, text: str, file: str) -> None:
        self._file = file
        self._tokens = _split(text, file)
        self._position = 0

    @property
    def place(self) -> Place:
        return Place(self._file, self.peek().line)

    def peek(self, ahead: int = 0) -> Token:
        return self._tokens[min(self._position + ahead, len(self._tokens) - 1)]

    def at(self, *kinds: str) -> bool:
        return self._tokens[self._position].kind in kinds

    def take(self) -> Token:
        token = self.peek()
        self._position = min(self._position + 1, len(self._tokens) - 1)
        return token

    def accept(self, *kinds: str) -> Token | None:
        return self.take() if self.at(*kinds) else None

    def expect(self, kind: str) -> Token:
        if self.at(kind):
            return self.take()
        if kind == ";":  # the fault lies where the last line ended
            last = self._tokens[self._position - 1]
            raise Place(self._file, last.line).error(
                f"expected `;` after `{last.text[:40]}`, found {self._found()}."
            )
        raise self.unexpected("a name" if kind == "name" else f"`{kind}`")

    def unexpected(self, wanted: str) -> ModelError:
        return self.place.error(f"expected {wanted}, found {self._found()}.")

    def _found(self) -> str:
        token = self.peek()
        if token.kind == "end of file":
            return "the end of the file"
        return f"{'the keyword ' if token.kind in KEYWORDS else ''}`{token.text[:40]}`"


def _split(text: str, file: str) -> list[Token]:
    tokens = []
    line = 1
    for match in _TOKEN.finditer(text):
        kind, word = str(match.lastgroup), match.group()
        if kind == "unclosed":
            raise Place(file, line).error(f"this `{word}` is never closed.")
        if kind == "stray":
            raise Place(file, line).error(
                f"the character {word!r} is not Modelica outside strings and comments."
            )
        if kind == "string":
            content = re.sub(r"\\(.)", lambda m: _ESCAPES.get(m[1], m[0]), word[1:-1])
            tokens.append(Token(kind, content, line))
        elif kind != "skip":
            tokens.append(Token(word if kind == "mark" or word in KEYWORDS else kind, word, line))
        line += word.count("\n")
    return [*tokens, Token("end of file", "", line)]
