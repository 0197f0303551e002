"""The manual's examples run, its links lead somewhere, and it names all that programs rely on."""

import importlib
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from benchmarks import validation

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted(DOCS.glob("*.md"))]
PUBLIC = ["", ".figures", ".figures.style", ".report", ".formatting", ".simulation", ".theory"]


def text_of(page):
    return page.read_text(encoding="utf-8")


def examples(page):
    return re.findall(r"^```python\n(.*?)^```", text_of(page), re.S | re.M)


def anchors(page):
    prose = re.sub(r"^```.*?^```", "", text_of(page), flags=re.S | re.M)
    headings = re.findall(r"^#+ (.*)", prose, re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def leads_somewhere(link, source):
    path, _, anchor = link.partition("#")
    target = source.parent / path if path else source
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", [p for p in PAGES if examples(p)], ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "example"}
    for example in examples(page):
        exec(compile(example, page.name, "exec"), names)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`]*`", "", text_of(page))
    links = re.findall(r"\]\((?!https?:)([^)]+)", prose)
    assert [link for link in links if not leads_somewhere(link, page)] == []


def test_the_source_names_only_pages_that_exist():
    folders = ("assets", "beast_core", "beast_ui", "benchmarks", "pages")
    files = [file for folder in folders for file in (ROOT / folder).rglob("*")]
    sources = [text_of(file) for file in files if file.suffix in (".py", ".toml", ".js", ".html")]
    links = re.findall(r"docs/[\w-]+\.md(?:#[\w-]+)?", "\n".join(sources))
    assert [link for link in links if not leads_somewhere(link, ROOT / "README.md")] == []


@pytest.mark.parametrize(
    ("module", "page"), [*((name, "python-api.md") for name in PUBLIC), (".steps", "preparing.md")]
)
def test_every_public_name_is_in_the_manual(module, page):
    named = set(re.findall(r"`(\w+)", text_of(DOCS / page)))
    assert set(importlib.import_module(f"beast_core{module}").__all__) - named == set()


def test_the_validation_page_is_what_its_generator_writes():
    assert text_of(validation.PAGE) == validation.page(), "Run python -m benchmarks.validation"


@pytest.fixture
def stored_symmetry(tmp_path, monkeypatch):
    """The stored table of a benchmark, in a copy of its folder."""
    copy = shutil.copytree(validation.MEASURED, tmp_path / "measured")
    monkeypatch.setattr(validation, "MEASURED", copy)
    return copy / "symmetry.md"


def test_a_new_run_reaches_the_page_with_its_command(stored_symmetry, monkeypatch):
    monkeypatch.setitem(validation.BENCHMARKS, "symmetry", "symmetry --help")
    validation.measure("symmetry")
    assert "`python -m benchmarks.symmetry --help`:\n\n```text\nusage:" in validation.page()


def test_a_failed_run_leaves_the_stored_table(stored_symmetry, monkeypatch):
    before = text_of(stored_symmetry)
    monkeypatch.setitem(validation.BENCHMARKS, "symmetry", "symmetry --runs many")
    with pytest.raises(subprocess.CalledProcessError):
        validation.measure("symmetry")
    assert text_of(stored_symmetry) == before
