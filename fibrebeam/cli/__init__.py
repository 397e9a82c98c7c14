"""The commands. They hold no engineering, and import the analysis only when they run, so that --help is quick."""

from __future__ import annotations

import codecs
import contextlib
import gc
import io
import os
import sys
import warnings
from typing import Annotated, TextIO

import typer

import fibrebeam
from fibrebeam.cli import check, compare, laws, new, run, schema, section, study, verify
from fibrebeam.cli.ending import FAULT, INTERRUPTED, PIPE_CLOSED, REFUSED
from fibrebeam.common.errors import ModelError
from fibrebeam.common.files import is_disk_full
from fibrebeam.common.spelling import spell_error
from fibrebeam.common.wording import printable

_SPELL = "fibrebeam.spell"  # what a stream does with a sign that its encoding lacks

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for _command in (
    new.new,
    run.run,
    check.check,
    compare.compare,
    section.section,
    verify.verify,
    laws.laws,
    schema.schema,
):
    app.command()(_command)
app.add_typer(study.study, name="study")


def _version(wanted: bool) -> None:
    if wanted:
        print(f"fibrebeam {fibrebeam.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """What a beam or one-way slab really does: deflection, cracking, creep, slip and failure."""


def main() -> None:
    """Run the command line. However it ends, the user sees a sentence and no traceback."""
    _shorten_start_up()
    codecs.register_error(_SPELL, spell_error)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_SPELL)
    warnings.formatwarning = lambda message, *_, **__: f"warning: {printable(str(message))}\n"
    try:
        try:
            app(prog_name="fibrebeam")
        finally:
            print(end="", flush=True)  # a closed pipe or a full disk must show here, where it is caught
            gc.freeze()  # there is no use in a last collection
    except BaseException as error:
        sys.exit(_report_ending(error))


def _shorten_start_up() -> None:
    """Most of a short run is spent loading libraries: spare it idle BLAS threads and garbage collections."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # looking for them reads every package's metadata
    gc.set_threshold(50_000)  # allocations between collections; tuned


def _report_ending(error: BaseException) -> int | str | None:
    """Say what ended the command, and return its exit code."""
    cause: BaseException | None = error
    while cause is not None:  # the libraries turn these two into exits of their own
        if isinstance(cause, KeyboardInterrupt):
            print("interrupted", file=sys.stderr)
            return INTERRUPTED
        if isinstance(cause, BrokenPipeError):
            _drop_output(sys.stdout)
            return PIPE_CLOSED
        cause = None if isinstance(cause, ModelError) else cause.__context__
    if isinstance(error, SystemExit):
        return error.code
    if isinstance(error, ModelError):
        lines = str(error).splitlines()
    elif isinstance(error, MemoryError):
        lines = ["the memory ran out; lower `refine`, or model fewer spans"]
    elif is_disk_full(error):
        _drop_output(sys.stdout)
        lines = ["the output cannot be written, as the disk is full; make room"]
    else:
        lines = _describe_bug(error)
    try:
        print(*(f"error: {line}" for line in lines), sep="\n", file=sys.stderr, flush=True)
    except OSError:  # the exit code is then all that can be said
        _drop_output(sys.stderr)
    return REFUSED if isinstance(error, ModelError) and not is_disk_full(error.__context__) else FAULT


def _drop_output(stream: TextIO) -> None:
    """Keep Python from trying again, as it ends, to write what cannot be written."""
    with contextlib.suppress(OSError):  # a stream that is no file
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _describe_bug(error: BaseException) -> list[str]:
    """Where fibrebeam itself failed, and what the user can do."""
    import traceback

    if os.environ.get("FIBREBEAM_TRACEBACK"):
        traceback.print_exception(error)
    frame = traceback.extract_tb(error.__traceback__)[-1]
    what = printable(f"{type(error).__name__}: {error}"[:300])
    return [
        f"fibrebeam {fibrebeam.__version__} failed unexpectedly in {os.path.basename(frame.filename)}, "
        f"line {frame.lineno} ({what})",
        "please report it with the model file; set FIBREBEAM_TRACEBACK=1 to see more",
    ]
