"""Getting a file's bytes, and naming the file in every fault and notice."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from jitpm_milp.files.limits import MAX_FILE_BYTES, MEGABYTE
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.notices import is_warning, notice_text, warning

FilePath = str | os.PathLike[str]
Notify = Callable[[str], None]


def read_bytes(path: FilePath, limit: int = MAX_FILE_BYTES) -> bytes:
    """The content of a file or a pipe. Faults do not name the file: use `faults_at`."""
    chunks: list[bytes] = []
    try:
        with Path(path).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            while size <= limit and (chunk := file.read(MEGABYTE)):
                chunks.append(chunk)
                size = max(size, sum(map(len, chunks)))
    except FileNotFoundError:
        raise InputError("there is no such file") from None
    except IsADirectoryError:
        raise InputError("this is a folder, not a file") from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {cause_of(error)}") from None
    if size > limit:
        raise InputError(f"the file is past the size limit of {limit // MEGABYTE:,} MB")
    if not chunks:
        raise InputError("the file is empty")
    return b"".join(chunks)


@contextmanager
def faults_at(place: object) -> Iterator[None]:
    """Put `place` in front of every fault that is raised inside."""
    try:
        yield
    except InputError as error:
        raise error.at(place) from None


def notices_at(place: object, notify: Notify | None) -> Notify:
    """A callback that passes each notice to `notify`, if there is one, with `place` in front."""

    def placed(notice: str) -> None:
        text = f"{place}: {notice_text(notice)}"
        if notify:
            notify(warning(text) if is_warning(notice) else text)

    return placed


def cause_of(error: Exception) -> str:
    """The system's reason for an error, to end a sentence with."""
    reason = getattr(error, "strerror", None) or str(error)
    return reason[:1].lower() + reason[1:]


def quoted(value: object) -> str:
    """A user's text for a message: in quotes, on one line, and cut if long."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(items: Sequence[str], most: int = 8) -> str:
    """As in 'a, b and c', cut short after `most` items."""
    shown = [*items[:most], f"{len(items) - most:,} more"] if len(items) > most else list(items)
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
