"""Writing a file whole or not at all, and finding out early whether that will work."""

import os
import shutil
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from jitpm_milp.files.access import FilePath, cause_of
from jitpm_milp.problem.errors import InputError

_PROBE_BYTES = 64 * 1024


def write_atomically(path: FilePath, content: str | bytes) -> None:
    """Replace `path` in one step, making its folder if need be. Text is written as UTF-8."""
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    try:
        if _is_stream(Path(path)):
            Path(path).write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be written: {cause_of(error)}") from None


def ensure_writable(folder: FilePath) -> None:
    """Make `folder`, and prove by writing that it takes data."""
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder) as probe:
            probe.write(bytes(_PROBE_BYTES))
            probe.flush()
    except FileExistsError:
        raise InputError(f"{folder}: this is a file, and a folder is needed") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{folder}: cannot be written: {cause_of(error)}") from None


def ensure_replaceable(path: FilePath, inputs: Iterable[FilePath | None] = ()) -> None:
    """Prove that the file `path` can be written, and that it is none of the `inputs`."""
    for source in inputs:
        if source is not None and _same_file(path, source):
            raise InputError(f"{path}: this would overwrite the input {source}; write elsewhere")
    if os.path.isdir(path):
        raise InputError(f"{path}: this is a folder, and a file name is needed")
    if os.path.exists(path) and not os.access(path, os.W_OK):
        raise InputError(f"{path}: cannot be written: the file is read-only")
    if not _is_stream(Path(path)):
        ensure_writable(Path(path).parent)


def _same_file(first: FilePath, second: FilePath) -> bool:
    return os.path.isfile(first) and os.path.isfile(second) and os.path.samefile(first, second)


def _is_stream(path: Path) -> bool:
    # Renaming over a device or a pipe would remove it.
    return os.path.exists(path) and not path.is_file() and not path.is_dir()


def _replace(target: Path, data: bytes) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{target.name[:40]}.{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
