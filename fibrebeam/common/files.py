"""Reading users' text files in any common encoding, and writing files whole, all of them or none."""

from __future__ import annotations

import codecs
import errno
import os
import re
import shutil
import stat
import uuid
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

from fibrebeam.common.errors import ModelError

LARGEST_INPUT = 5_000_000  # bytes
PathLike = str | os.PathLike[str]
_BINARY = re.compile(r"[\x00-\x08\x0e-\x1a]")  # control characters that no text holds
_STRAY_BYTES = re.compile(r"[\udc80-\udcff]+")  # those that are no UTF-8, as "surrogateescape" keeps them
_END_MARK = "\x1a"  # that old editors put after the last line
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)  # on the disk, in a quota, or in one file
_BYTE_ORDER_MARKS = (  # UTF-32 first, as its little-endian mark begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: PathLike, limit: int = LARGEST_INPUT) -> bytes:
    """The content of an ordinary file of at most `limit` bytes. Raises ModelError for anything else."""
    if "\0" in str(path):
        raise ModelError("is no name that a file can have; check the path", repr(str(path)))
    try:
        mode = os.stat(path).st_mode
        if not stat.S_ISREG(mode):  # opening a pipe would wait for ever
            what = "a folder" if stat.S_ISDIR(mode) else "a pipe or a device"
            raise ModelError(f"is {what}, not a file; give the name of a file", str(path))
        with open(path, "rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise ModelError(f"cannot be read ({error.strerror}); check the path", str(path)) from None
    if len(data) > limit:
        raise ModelError(f"is larger than the limit of {limit / 1e6:g} MB; check that it is the right file", str(path))
    return data


def read_text(path: PathLike, limit: int = LARGEST_INPUT) -> str:
    """A file's text with plain line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252."""
    return decoded(read_bytes(path, limit), path)


def _encoding(data: bytes) -> str:
    """By the byte order mark, or else by the zero bytes."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    if data.count(0) > len(data) / 10:  # half of each digit and Latin letter in UTF-16
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    return "utf-8"


def _as_windows_1252(stray: re.Match[str]) -> str:
    return stray[0].encode("ascii", "surrogateescape").decode("cp1252")


def decoded(data: bytes, path: PathLike) -> str:
    """The text in a file's bytes, with plain line ends. Raises ModelError, which names `path`, if they hold none.

    Bytes that are no UTF-8 count as Windows-1252, so that a file edited on two systems keeps all its letters.
    """
    encoding = _encoding(data)
    try:
        text = data.decode(encoding, "surrogateescape" if encoding.startswith("utf-8") else "strict")
        text = _STRAY_BYTES.sub(_as_windows_1252, text)
    except UnicodeDecodeError:
        text = "\0"  # refused below, as binary
    text = text.lstrip("\ufeff").rstrip(_END_MARK)
    if _BINARY.search(text):
        raise ModelError("is not a text file in UTF-8, UTF-16 or Windows-1252; save it as UTF-8", str(path))
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def refuse_overwrite(path: PathLike, inputs: Iterable[PathLike | None]) -> None:
    """Refuse an output path that is one of the inputs, under any name."""
    for source in inputs:
        if source is None or not (os.path.exists(path) and os.path.exists(source)):
            continue
        if os.path.samefile(path, source):
            raise ModelError("is an input and would be overwritten; choose another name for the output", str(path))


def is_disk_full(error: BaseException | None) -> bool:
    """Whether an error says that there is no room to write."""
    return isinstance(error, OSError) and error.errno in _NO_ROOM


@contextmanager
def _writing(path: PathLike) -> Iterator[None]:
    """Turn the system's errors into a ModelError that names `path`."""
    try:
        yield
    except OSError as error:
        cure = "check the folder"
        if is_disk_full(error):
            cure = "make room on the disk"
        elif isinstance(error, PermissionError) and os.path.exists(path):
            cure = "close it in any program that has it open, or choose another name"
        raise ModelError(f"cannot be written ({error.strerror or error}); {cure}", str(path)) from None


class _Written(NamedTuple):
    """A file that waits under a scratch name to take the place of its target. `path` is the name that was given."""

    path: PathLike
    scratch: Path
    target: Path


class _Batch(NamedTuple):
    """The files that are written together, and what clears away their scratch files and any folder left empty."""

    files: list[_Written]
    clearing: ExitStack


_batch: ContextVar[_Batch | None] = ContextVar("batch", default=None)


@contextmanager
def together() -> Iterator[_Batch]:
    """The files written inside the block appear as it ends, in their order: all of them, or none.

    A block inside another joins that one.
    """
    if outer := _batch.get():
        yield outer
        return
    with ExitStack() as clearing:
        batch = _Batch([], clearing)
        clearing.callback(_batch.reset, _batch.set(batch))
        yield batch
        _put_in_place(batch)


def _scratch_beside(target: Path, batch: _Batch) -> Path:
    """An unused name with the target's suffix, which is cleared away with the batch."""
    scratch = target.with_name(f".{uuid.uuid4().hex}{target.suffix}")
    batch.clearing.callback(_remove, scratch)
    return scratch


def _remove(path: Path) -> None:
    """Remove a file or an empty folder, if that can be done."""
    with suppress(OSError):
        if path.is_dir():
            path.rmdir()
        else:
            path.unlink()


def _put_in_place(batch: _Batch) -> None:
    """If a file cannot be replaced, as one that a spreadsheet holds open, those before it are put back."""
    old_copies = {}
    for path, _, target in batch.files[:-1]:  # nothing can fail after the last
        if target.exists():
            old_copies[target] = _scratch_beside(target, batch)
            with _writing(path):
                shutil.copy2(target, old_copies[target])
    with ExitStack() as undoing:
        for path, scratch, target in batch.files:
            with _writing(path):
                os.replace(scratch, target)
            undoing.callback(_put_back, target, old_copies.get(target))
        undoing.pop_all()


def _put_back(target: Path, old_copy: Path | None) -> None:
    with _writing(target):
        if old_copy is None:
            target.unlink()
        else:
            os.replace(old_copy, target)


@contextmanager
def in_folder(path: PathLike) -> Iterator[None]:
    """Files written `together` in a folder that is made if need be, and removed again if they do not appear."""
    with together() as batch:
        if not os.path.lexists(path):
            with _writing(path):
                os.mkdir(path)
            batch.clearing.callback(_remove, Path(path))
        yield


@contextmanager
def whole_file(path: PathLike, inputs: Iterable[PathLike | None] = ()) -> Iterator[Path]:
    """Yield a scratch path to write to; it becomes `path` only if the block ends well, and any `together` around it.

    Raises ModelError if `path` is one of the `inputs`, is no ordinary file, or cannot be written.
    """
    refuse_overwrite(path, inputs)
    target = Path(os.path.realpath(path))
    if os.path.exists(target) and not os.path.isfile(target):
        raise ModelError("is not an ordinary file; give the name of a file to write", str(path))
    with together() as batch:
        scratch = _scratch_beside(target, batch)
        with _writing(path):
            yield scratch
        batch.files.append(_Written(path, scratch, target))


def write_text(path: PathLike, text: str, inputs: Iterable[PathLike | None] = ()) -> None:
    """Write UTF-8 with the line ends as they are, whole or not at all, and never over one of the `inputs`."""
    with whole_file(path, inputs) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")


def write_new(path: PathLike, text: str) -> None:
    """Write a file that must not exist yet."""
    with _writing(path):
        try:
            Path(path).touch(exist_ok=False)
        except FileExistsError:
            raise ModelError("exists already, and is left as it is; give another name", str(path)) from None
    try:
        write_text(path, text)
    except BaseException:
        os.unlink(path)
        raise
