"""Reading users' text files in any common encoding, and writing files whole or not at all."""

from __future__ import annotations

import codecs
import os
import re
import stat
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from fibrebeam.common.errors import ModelError

LARGEST_INPUT = 5_000_000  # bytes
PathLike = str | os.PathLike[str]
_BINARY = re.compile(r"[\x00-\x08\x0e-\x1a]")  # control characters that no text holds
_STRAY_BYTES = re.compile(r"[\udc80-\udcff]+")  # those that are no UTF-8, as "surrogateescape" keeps them
_END_MARK = "\x1a"  # that old editors put after the last line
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


def _unwritable(path: PathLike, error: OSError) -> ModelError:
    return ModelError(f"cannot be written ({error.strerror}); check the folder", str(path))


@contextmanager
def whole_file(path: PathLike, inputs: Iterable[PathLike | None] = ()) -> Iterator[Path]:
    """Yield a scratch path to write to; it becomes `path` only if the block ends well.

    Raises ModelError if `path` is one of the `inputs`, is no ordinary file, or cannot be written.
    """
    refuse_overwrite(path, inputs)
    target = Path(os.path.realpath(path))
    if os.path.exists(target) and not os.path.isfile(target):
        raise ModelError("is not an ordinary file; give the name of a file to write", str(path))
    scratch = target.parent / f".{uuid.uuid4().hex}{target.suffix}"
    try:
        try:
            yield scratch
            os.replace(scratch, target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(path, error) from None


def write_text(path: PathLike, text: str, inputs: Iterable[PathLike | None] = ()) -> None:
    """Write UTF-8 with the line ends as they are, whole or not at all, and never over one of the `inputs`."""
    with whole_file(path, inputs) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")


def write_new(path: PathLike, text: str) -> None:
    """Write a file that must not exist yet."""
    try:
        Path(path).touch(exist_ok=False)
    except FileExistsError:
        raise ModelError("exists already, and is left as it is; give another name", str(path)) from None
    except OSError as error:
        raise _unwritable(path, error) from None
    try:
        write_text(path, text)
    except BaseException:
        os.unlink(path)
        raise
