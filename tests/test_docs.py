"""The manual's examples, run as written, and its generated pages."""

import re
import runpy
import shlex

import duckdb
import pytest
import typer

from esot import Settings, load_plan
from esot.cli.app import app
from tests.support.processes import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"(?ms)^```(\w*)\n(.*?)^```", page.read_text())


def commands(block):
    lines = (shlex.split(line, comments=True) for line in block.splitlines())
    return [words[1:] for words in lines if words and words[0] in ("esot", ".venv/bin/esot")]


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_the_examples_work(esot, tmp_path, page):
    examples, names = blocks(page), {}
    for kind, text in reversed(examples):
        if kind == "csv":
            (tmp_path / "plan.csv").write_text(text)
            assert not [notice for notice in load_plan(tmp_path / "plan.csv").notices if "left out" in notice]
    if any(kind == "sql" for kind, _ in examples):
        esot("run", "--set", "simulation.paths=100", "--set", "dpa.steps=2")
    for kind, text in examples:
        assert kind in ("sh", "bash", "python", "sql", "toml", "csv", "json")
        if kind == "python":
            exec(text, names)
        elif kind == "sql":
            assert duckdb.sql(text).fetchall()
        elif kind == "toml":
            (tmp_path / "example.toml").write_text(text)
            is_default = Settings().updated_from_toml(tmp_path / "example.toml") == Settings()
            assert is_default == (page.name == "costs.md")
        for name, *arguments in commands(text) if kind in ("sh", "bash") else ():
            typer.main.get_command(app).commands[name].make_context(name, list(arguments))
            assert kind == "bash" or esot(name, *arguments).out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text().lower())
            assert anchor in [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]


def test_the_map_of_the_code_names_every_folder_and_only_what_exists():
    text = (ROOT / "docs" / "code.md").read_text()
    named = set(re.findall(r"`((?:esot|cli|flows|tasks|tests|deployments|data_contracts)/[\w/.-]*)`", text))
    folders = {file.parent for file in ROOT.glob("esot/*/__init__.py") if not file.parent.is_symlink()}
    assert {f"esot/{folder.name}/" for folder in folders} <= named
    assert [path for path in named if not (ROOT / path).exists()] == []


def test_the_generated_pages_are_current():
    for name, page in runpy.run_path(str(ROOT / "docs" / "generate.py"))["PAGES"].items():
        assert (ROOT / "docs" / name).read_text() == page(), "run `make docs`"
