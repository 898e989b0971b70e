import doctest
import re
from pathlib import Path

import pytest
from support import run_python

import nx_direach as nxd

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize("page", [p for p in PAGES if ">>>" in text(p)], ids=lambda p: p.name)
def test_examples_print_what_the_page_says(page):
    source = re.sub(r"^```$", "", text(page), flags=re.MULTILINE)
    test = doctest.DocTestParser().get_doctest(source, {}, page.name, str(page), 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert outcome.attempted > 0
    assert outcome.failed == 0


def test_links_lead_somewhere():
    for page in PAGES:
        for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text(page)):
            target = page.parent / file if file else page
            assert target.exists(), f"{page.name} links to {file}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", text(target), flags=re.MULTILINE)
                assert anchor in [
                    re.sub(r"[^\w-]", "", h.lower().replace(" ", "-")) for h in headings
                ]


def test_the_reference_names_the_whole_public_api():
    reference = text(ROOT / "docs" / "queries.md")
    assert [name for name in nxd.__all__ if f"`{name}" not in reference] == []


def test_the_readme_example_runs():
    example = ROOT / "examples" / "stdlib_imports.py"
    output = run_python(f"import runpy; runpy.run_path({str(example)!r}, run_name='__main__')")
    assert re.findall(r"(\w+) +[\d.]+ ms", output) == ["NetworkX", "shortcut", "auto"]
