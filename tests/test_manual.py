import doctest
import importlib.util
import inspect
import pkgutil
import re
from itertools import takewhile
from pathlib import Path

import networkx as nx
import pytest
from support import run_python

import nx_direach as nxd

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def text(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize("page", [p for p in PAGES if ">>>" in text(p)], ids=lambda p: p.name)
def test_examples_print_what_the_page_says(page, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)  # some write files
    source = re.sub(r"^```$", "", text(page), flags=re.MULTILINE)
    test = doctest.DocTestParser().get_doctest(source, {}, page.name, str(page), 0)
    # Later examples may build on the first that needs python-graphblas.
    examples, can_run_all = test.examples, importlib.util.find_spec("graphblas") is not None
    test.examples = list(takewhile(lambda e: can_run_all or "graphblas" not in e.source, examples))
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert outcome.failed == 0
    if len(test.examples) < len(examples):
        pytest.skip("the rest of the page needs python-graphblas")
    assert outcome.attempted > 0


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


def test_the_page_of_queries_names_the_whole_public_api():
    reference = text(ROOT / "docs" / "queries.md")
    assert [name for name in nxd.__all__ if f"`{name}" not in reference] == []


def public_objects():
    """Each with its module, as the site names it."""
    modules = [nxd, nxd.matrix, nxd.theory, nxd.dask]
    found = [(module, getattr(module, name)) for module in modules for name in module.__all__]
    return [*found, (nx, nx.multi_source_reachability), (nx, nx.path_reachability)]


def test_the_api_reference_lists_every_public_name():
    listed = re.findall(r"^   (\w+)$", text(ROOT / "docs" / "reference.rst"), flags=re.MULTILINE)
    in_networkx = "multi_source_reachability", "path_reachability"
    assert sorted(listed) == sorted([*nxd.__all__, "dask", *in_networkx])


def test_see_also_names_only_what_exists():
    seen = 0
    for module, public in public_objects():
        section = re.search(r"See Also\n-+\n(.*?)\n\n", inspect.getdoc(public), flags=re.DOTALL)
        for line in section[1].splitlines() if section else ():
            name = line.partition(" : ")[0]
            assert pkgutil.resolve_name(name if "." in name else f"{module.__name__}:{name}")
            seen += 1
    assert seen > 50


def test_the_readme_example_runs():
    example = ROOT / "examples" / "stdlib_imports.py"
    output = run_python(f"import runpy; runpy.run_path({str(example)!r}, run_name='__main__')")
    assert re.search(r"All [\d,]{5,} pairs agree with NetworkX. The method was 'shortcut'", output)


def test_the_readme_examples_need_no_compiler():
    source = re.sub(r"^```.*$", "", text(ROOT / "README.md"), flags=re.MULTILINE)
    script = doctest.script_from_examples(source)
    assert run_python(f"{script}\nimport sys; print('numba' in sys.modules)") == "False\n"
