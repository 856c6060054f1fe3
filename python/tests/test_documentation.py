"""Examples, docstrings and stubs say what the package does."""

import doctest
import re
import subprocess
import sys
from pathlib import Path

import classnum

ROOT = Path(__file__).resolve().parents[2]
README = ROOT / "README.md"
PAGES = [README, *sorted(ROOT.glob("docs/**/*.md"))]

PYTHON_BLOCK = re.compile(r"^```(?:python|pycon)\n(.*?)^```", re.M | re.S)
HEADING = re.compile(r"^#+ (.*)$", re.M)
# The path and the anchor of a link, either of which may be empty. An address on the web has a colon, and is left out.
LOCAL_LINK = re.compile(r"\]\(([\w./-]*)(?:#([\w-]+))?\)")


def test_docstring_examples_hold():
    failed, attempted = doctest.testmod(classnum)
    assert failed == 0 < attempted


def text_of(page: Path) -> str:
    return page.read_text(encoding="utf-8")


def run_examples(page: Path) -> doctest.DocTestRunner:
    """Runs the Python blocks of a page in order, each with the names that the earlier ones defined."""
    runner = doctest.DocTestRunner()
    names = {}
    for code in PYTHON_BLOCK.findall(text_of(page)):
        if code.startswith(">>>"):
            test = doctest.DocTestParser().get_doctest(code, names, page.name, str(page), 0)
            runner.run(test, clear_globs=False)
            names = test.globs
        else:
            exec(compile(code, str(page), "exec"), names)
    return runner


def test_examples_in_the_pages_hold():
    pages_with_examples = set()
    for page in PAGES:
        runner = run_examples(page)
        assert runner.failures == 0, page
        if runner.tries > 0:
            pages_with_examples.add(page.name)
    assert pages_with_examples >= {"README.md", "python.md", "tour.md"}


def anchors_of(page: Path) -> set[str]:
    """The anchors of a page's headings: in lower case, without punctuation, and with hyphens for spaces."""
    anchors = set()
    for heading in HEADING.findall(text_of(page)):
        words = re.sub(r"[^\w -]", "", heading.lower())
        anchors.add(words.replace(" ", "-"))
    return anchors


def test_links_lead_to_files_and_headings_that_exist():
    for page in PAGES:
        for path, anchor in LOCAL_LINK.findall(text_of(page)):
            target = page.parent / path if path else page
            assert target.exists(), f"{page} links to {path}"
            if anchor:
                assert anchor in anchors_of(target), f"{page} links to {path}#{anchor}"


def test_the_readme_lists_every_page():
    linked = {ROOT / path for path, _ in LOCAL_LINK.findall(text_of(README))}
    assert set(PAGES) - linked == {README}


def test_everything_public_has_a_docstring():
    things = [getattr(classnum, name) for name in classnum.__all__ if name != "__version__"]
    things += [v for kind in (classnum.Invariants, classnum.Table) for k, v in vars(kind).items() if k[0] != "_"]
    assert [thing for thing in things if not thing.__doc__] == []


def test_the_installed_stubs_match_the_runtime(tmp_path):
    assert (Path(classnum.__file__).parent / "py.typed").exists()
    check = [sys.executable, "-m", "mypy.stubtest", "classnum._native"]
    result = subprocess.run(check, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
