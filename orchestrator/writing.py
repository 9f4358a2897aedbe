"""Writing a file so that it is either whole or not there."""

from collections.abc import Iterable
from pathlib import Path

from orchestrator.errors import InputError


def write_whole(target: Path, content: bytes | Iterable[bytes]) -> None:
    draft = target.with_name(f".{target.name}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("wb") as file:
                file.writelines([content] if isinstance(content, bytes) else content)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {target}: {error.strerror}") from error
