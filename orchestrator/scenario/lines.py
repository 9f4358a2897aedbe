"""The line of every key and list item in a TOML text, which tomllib does not keep."""

import re
import tomllib

KeyPath = tuple[str | int, ...]

# These are for a text whose escapes are masked: a pattern for those needs memory for each letter.
_STRING = "|".join((r'""".*?"{3,5}', r"'''.*?'{3,5}", r'"[^"\n]*"', r"'[^'\n]*'"))
_PART = r"""[A-Za-z0-9_-]+|"[^"\n]*"|'[^'\n]*'"""
_PARTS = re.compile(_PART)
_KEY = re.compile(rf"[ \t]*(?:{_PART})(?:[ \t]*\.[ \t]*(?:{_PART}))*[ \t]*")
_SCALAR = re.compile(rf"{_STRING}|[^,\]}}#\n]+", re.DOTALL)
_FILLER = re.compile(r"(?:[\s,]+|#[^\n]*)*")


def _masked(text: str) -> str:
    return text.replace("\\\\", "__").replace('\\"', "__")


def has_long_key(text: str, most_parts: int) -> bool:
    key = rf"(?:^|[\[{{,])[ \t]*+(?:(?>{_PART})[ \t]*+\.[ \t]*+){{{most_parts}}}"
    lines = (line for line in _masked(text).split("\n") if line.count(".") >= most_parts)
    return any(re.search(key, line) for line in lines)


def key_lines(text: str) -> dict[KeyPath, int]:
    """`text` must be valid TOML."""
    scanner = _Scanner(text)
    table: KeyPath = ()
    while scanner.peek():
        if scanner.peek() == "[":
            table = scanner.header()
        else:
            scanner.pair(table)
    return scanner.lines


class _Scanner:
    def __init__(self, text: str) -> None:
        self.written = text
        self.text = _masked(text)
        self.position = 0
        self.line = 1
        self.lines: dict[KeyPath, int] = {}
        self.lengths: dict[KeyPath, int] = {}

    def take(self, pattern: re.Pattern[str]) -> str:
        match = pattern.match(self.text, self.position)
        assert match
        self.position = match.end()
        self.line += match.group().count("\n")
        return match.group()

    def peek(self) -> str:
        self.take(_FILLER)
        return self.text[self.position : self.position + 1]

    def key(self, path: KeyPath) -> KeyPath:
        start = self.position
        self.take(_KEY)
        for match in _PARTS.finditer(self.text, start, self.position):
            part = self.written[match.start() : match.end()]
            if path in self.lengths:  # below an array of tables, a key belongs to its last one
                path = (*path, self.lengths[path] - 1)
            name = tomllib.loads(f"key = {part}")["key"] if "\\" in part else _unquoted(part)
            path = (*path, name)
            self.lines.setdefault(path, self.line)
        return path

    def header(self) -> KeyPath:
        brackets = 2 if self.text.startswith("[[", self.position) else 1
        self.position += brackets
        path = self.key(())
        self.position += brackets
        if brackets == 2:
            self.lengths[path] = self.lengths.get(path, 0) + 1
            path = (*path, self.lengths[path] - 1)
        self.lines[path] = self.line
        return path

    def pair(self, table: KeyPath) -> None:
        path = self.key(table)
        self.position += 1
        self.value(path)

    def value(self, path: KeyPath) -> None:
        opening = self.peek()
        self.lines.setdefault(path, self.line)
        if opening not in "[{":
            self.take(_SCALAR)
            return
        self.position += 1
        index = 0
        while self.peek() not in "]}":
            if opening == "{":
                self.pair(path)
            else:
                self.value((*path, index))
                index += 1
        self.position += 1


def _unquoted(part: str) -> str:
    return part[1:-1] if part[0] in "\"'" else part
