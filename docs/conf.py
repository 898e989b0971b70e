"""Sphinx's settings. The pages stay plain Markdown, so all that only a site needs is added here."""

import re
import shutil
from pathlib import Path

import networkx as nx
from docutils import nodes
from sphinx.addnodes import pending_xref

import nx_direach

project = "nx-direach"
release = version = nx_direach.__version__

extensions = ["myst_parser", "numpydoc", "sphinx.ext.autodoc", "sphinx.ext.autosummary"]
templates_path = ["_templates"]
default_role = "py:obj"

myst_heading_anchors = 4
autodoc_typehints = "none"  # the docstrings say more than `Any` does
autodoc_inherit_docstrings = False
autosummary_ignore_module_all = False
# On macOS and Windows, its page would overwrite that of `levels`.
autosummary_filename_map = {"nx_direach.Levels": "nx_direach.Levels-class"}
numpydoc_show_class_members = False

html_theme = "pydata_sphinx_theme"
html_title = project
html_show_copyright = html_show_sourcelink = False

# Pages that stand in for a file at the top of the repository.
STAND_INS = {"index": "README.md", "contributing": "CONTRIBUTING.md"}
# The pages below each Markdown page. The .rst pages list their own.
CHILDREN = {
    "index": ["manual", "reference", "benchmarks", "contributing"],
    "benchmarks": ["benchmarks/*"],
    "contributing": ["architecture"],
}
PUBLIC = {*nx_direach.__all__, "dask"}

# The page of a name that no longer exists would fail the build.
shutil.rmtree(Path(__file__).with_name("generated"), ignore_errors=True)

# NetworkX ends these docstrings with a section that numpydoc does not know.
for function in nx.multi_source_reachability, nx.path_reachability:
    function.__doc__ = re.split(r"\n *Backends\n", function.__doc__)[0]


def adapt_page(app, docname, source):
    text = source[0]
    if docname in STAND_INS:
        file = Path(app.srcdir).parent / STAND_INS[docname]
        app.env.note_dependency(file)
        text = re.sub(r"\]\((?!https?:|#)", "](../", file.read_text("utf-8"))
        text = text.replace("](../docs/", "](")
    for page, name in STAND_INS.items():
        text = text.replace(f"](../{name}", f"]({page}.md")
    if docname in CHILDREN:
        text += "\n".join(["", "```{toctree}", ":hidden:", ":glob:", "", *CHILDREN[docname], "```"])
    source[0] = text


def link_public_names(app, doctree):
    """Link `nxd.levels` and `help(nxd.levels)` to the reference; in Queries, `levels` too."""
    prefix = r"(?:nxd\.)?" if app.env.docname == "queries" else r"nxd\."
    for code in list(doctree.findall(nodes.literal)):
        found = re.fullmatch(rf"(?:help\()?{prefix}((\w+)(?:\.\w+)?)(?:[()].*)?", code.astext())
        is_text = isinstance(code.parent, nodes.paragraph)  # and not a link or a heading
        if found and found[2] in PUBLIC and is_text:
            target = f"nx_direach.{found[1]}"
            link = pending_xref(refdomain="py", reftype="obj", reftarget=target)
            code.replace_self(link)
            link += code


def setup(app):
    app.connect("source-read", adapt_page)
    app.connect("doctree-read", link_public_names)
