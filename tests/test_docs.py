"""The manual's examples run, and its links and flags lead somewhere."""

import doctest
import re
import shlex
import shutil

import pytest

import dpviz
from dpviz.cli import main
from dpviz.home import HOME
from dpviz.optimize.algorithms.table import ALGORITHMS

PAGES = [HOME / "README.md", *sorted((HOME / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def pages_with(*languages):
    return pytest.mark.parametrize(
        "page", [p for p in PAGES if any(blocks(p, language) for language in languages)], ids=lambda p: p.name
    )


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """An empty folder with the example's files where a checkout has them."""
    shutil.copytree(HOME / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("DPVIZ_CACHE", str(tmp_path))
    monkeypatch.delenv("DPVIZ_DATA", raising=False)
    return tmp_path


@pages_with("pycon", "python")
def test_the_python_examples_run_and_print_what_they_show(page, scratch):
    assert doctest.testfile(str(page), module_relative=False, encoding="utf-8").failed == 0
    for code in blocks(page, "python"):
        exec(code, {})


@pages_with("sh")
def test_the_commands_succeed(page, scratch, capsys):
    for line in "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines():
        program, *arguments = shlex.split(line.partition(" > ")[0], comments=True)
        assert (program, main(arguments)) == ("dpviz", 0), capsys.readouterr().err


@pages_with("toml")
def test_the_scenarios_solve(page, scratch):
    for content in blocks(page, "toml"):
        (scratch / "example.toml").write_text(content, "utf-8")
        assert dpviz.Study("data/simulated_manhattan.csv.gz", "example.toml").solve().sites


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_manual_names_every_public_name_and_algorithm():
    python, algorithms = (
        (HOME / "docs" / name).read_text("utf-8") for name in ("python.md", "algorithms.md")
    )
    assert [name for name in dpviz.__all__ if name not in python or not getattr(dpviz, name)] == []
    assert [name for name, spec in ALGORITHMS.items() if f"`{name}` | {spec.label}" not in algorithms] == []
