"""Writing files whole or not at all, and finding out early whether that will work."""

import os
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path

from jitpm_milp.files.access import FilePath, cause_of
from jitpm_milp.problem.errors import InputError

_PROBE_BYTES = 64 * 1024
"""More than a file system keeps beside a file's name, so that a full disk shows."""


def write_atomically(path: FilePath, content: str | bytes) -> None:
    """Replace `path` in one step, making its folder if need be. Text is written as UTF-8."""
    with _writing(path):
        if _is_stream(Path(path)):
            Path(path).write_bytes(_encoded(content))
        else:
            with _draft(target := Path(os.path.realpath(path)), content) as draft:
                draft.replace(target)


def write_together(contents: Mapping[Path, str | bytes], keep_in: Path | None = None) -> None:
    """Replace all the files or none, so that old and new ones are never left mixed.

    If `keep_in` is given, that folder is made, and gets the files that are replaced.
    """
    with ExitStack() as drafts, ExitStack() as undo:
        steps = []
        for path, content in contents.items():
            with _writing(path):
                target = Path(os.path.realpath(path))
                steps.append((path, target, drafts.enter_context(_draft(target, content))))
        if keep_in is not None:
            with _writing(keep_in):
                keep_in.mkdir()
            undo.callback(_quietly, keep_in.rmdir)
        for path, target, draft in steps:
            with _writing(path):
                if _is_stream(target):
                    target.write_bytes(draft.read_bytes())
                elif target.is_file():
                    old = keep_in / path.name if keep_in else _hidden_beside(target)
                    (undo if keep_in else drafts).callback(_quietly, old.unlink)
                    _link_or_copy(target, old)
                    draft.replace(target)
                    undo.callback(_quietly, partial(old.replace, target))
                else:
                    draft.replace(target)
                    undo.callback(_quietly, target.unlink)
        undo.pop_all()


def ensure_writable(folder: FilePath) -> None:
    """Make `folder`, and prove by writing that it takes data."""
    if os.path.isfile(folder):
        raise InputError(f"{folder}: this is a file, and a folder is needed")
    # Not `tempfile`: on Windows it takes a refusal for a name in use, and tries 2**31 more.
    with _writing(folder), _draft(Path(folder, "probe"), bytes(_PROBE_BYTES)):
        pass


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
        # Windows refuses this while a spreadsheet has the file open.
        with _writing(path), suppress(FileNotFoundError):
            Path(path).open("r+b").close()


def _same_file(first: FilePath, second: FilePath) -> bool:
    return os.path.isfile(first) and os.path.isfile(second) and os.path.samefile(first, second)


def _is_stream(path: Path) -> bool:
    # Renaming over a device or a pipe would remove it.
    return os.path.exists(path) and not path.is_file() and not path.is_dir()


@contextmanager
def _writing(path: FilePath) -> Iterator[None]:
    """Turn the system's errors into an `InputError` that names `path`."""
    try:
        yield
    except (OSError, ValueError) as error:
        in_use = isinstance(error, PermissionError) and os.path.isfile(path)
        advice = "; if it is open in another program, such as Excel, close it" * in_use
        raise InputError(f"{path}: cannot be written: {cause_of(error)}{advice}") from None


@contextmanager
def _draft(target: Path, content: str | bytes) -> Iterator[Path]:
    """A hidden file beside `target` that holds `content`. It is removed unless it is renamed."""
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = _hidden_beside(target)
    try:
        with draft.open("xb") as file:
            file.write(_encoded(content))
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, draft)
        yield draft
    finally:
        _quietly(draft.unlink)


def _encoded(content: str | bytes) -> bytes:
    return content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content


def _hidden_beside(target: Path) -> Path:
    # The name is cut so that it stays within the 255 bytes that file systems allow.
    return target.with_name(f".{target.name[:40]}.{os.urandom(6).hex()}.tmp")


def _link_or_copy(source: Path, copy: Path) -> None:
    # Windows could not remove a second link to a file that a spreadsheet has open.
    if os.name == "posix":
        with suppress(OSError):
            return os.link(source, copy)
    shutil.copy2(source, copy)
    return None


def _quietly(step: Callable[[], object]) -> None:
    with suppress(OSError):
        step()
