"""The manual's examples run, page by page, in a scratch copy of examples/; its commands exist; its links resolve.

A `python` block runs in the page's namespace, and a `toml` block is analysed. A block whose first line is a comment
with a file's name is saved under it instead, for the `console` blocks, whose commands are run. The commands of `sh`
blocks may be long, so they are only parsed. Blocks marked `fragment` are left out.
"""

import ast
import importlib
import operator
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import matplotlib
import pytest
import typer.main

import fibrebeam
from fibrebeam.cli import app

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(.*?)\n(.*?)^```$", re.DOTALL | re.MULTILINE)

every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


def blocks(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


def prose(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def commands(block):
    lines = (shlex.split(line.removeprefix("$ "), comments=True) for line in block.replace("\\\n", "").splitlines())
    return [words[1:] for words in lines if words[:1] == ["fibrebeam"]]


@every_page
def test_the_examples_run(page, tmp_path, monkeypatch):
    matplotlib.use("Agg")
    monkeypatch.chdir(shutil.copytree(ROOT / "examples", tmp_path / "examples"))
    monkeypatch.setenv("PYTHONPATH", str(Path(fibrebeam.__file__).parents[1]), prepend=os.pathsep)
    monkeypatch.setattr("fibrebeam.studies.runner.cores", lambda: 1)
    names = {"__name__": "__main__"}
    for language, block in blocks(page):
        assert language in ("python", "toml", "console", "sh", "text") or language.endswith(" fragment")
        if file := re.match(r"# (\S+\.(py|toml))\n", block):
            Path(file[1]).write_text(block, encoding="utf-8")
        elif language == "python":
            exec(compile(block, page.name, "exec"), names)
        elif language == "toml":
            Path("block.toml").write_text(block, encoding="utf-8")
            assert fibrebeam.run("block.toml").status == "completed"
        for words in commands(block) if language == "console" else ():
            done = subprocess.run([sys.executable, "-m", "fibrebeam", *words], capture_output=True, check=False)
            assert done.returncode == 0, done.stdout + done.stderr
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


def test_the_commands_and_their_flags_exist():
    shown = [words for page in PAGES for kind, block in blocks(page) if kind == "sh" for words in commands(block)]
    assert shown
    for words in shown:
        command = typer.main.get_command(app)
        while hasattr(command, "commands"):
            command = command.commands[words.pop(0)]
        command.make_context(command.name, words)


def anchors(page):
    """As GitHub makes them."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@every_page
def test_the_links_resolve(page):
    for link in re.findall(r'(?:\]\(|src=")(?!https?:)([^)"\s]+)', re.sub(r"`[^`\n]*`", "", prose(page))):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in prose(PAGES[0])] == []


def test_the_examples_of_tested_beams_are_those_of_the_suite():
    shipped = Path(fibrebeam.__file__).parent / "verification" / "beams"
    for name in ("washa-fluck.toml", "girder-vt1.toml", "girder-vt2.toml"):
        assert (ROOT / "examples" / name).read_bytes() == (shipped / name).read_bytes()


@pytest.mark.parametrize("name", ["theory.md", "contributing.md"])
def test_the_files_and_functions_that_a_page_names_exist(name):
    text = prose(ROOT / "docs" / name)
    paths = re.findall(r"`(\w+/[\w/]+\.py)`", text)
    assert [path for path in paths if not any((top / path).exists() for top in (ROOT, ROOT / "fibrebeam"))] == []
    for path, function in re.findall(r"`([\w/]+)\.py`: `([\w.]+)`", text):
        assert operator.attrgetter(function)(importlib.import_module("fibrebeam." + path.replace("/", ".")))


def test_the_theory_gives_the_constants_that_the_code_has():
    rows = re.findall(r"^\| (?:`([\w/]+)\.py` )?\| (`[A-Z].*?) \|", prose(ROOT / "docs" / "theory.md"), re.MULTILINE)
    assert len(rows) > 30
    for path, constants in rows:
        if path:
            module = importlib.import_module("fibrebeam." + path.replace("/", "."))
        for name, value in re.findall(r"`(\w+)` = (\(.*?\)|[^,]+)", constants):
            assert getattr(module, name) == pytest.approx(ast.literal_eval(value)), name
