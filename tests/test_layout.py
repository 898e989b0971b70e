import ast
import re
from pathlib import Path

import nx_direach

LAYERS = [
    *("precompile", "backend", "matrix", "dask", "queries", "results", "algorithms"),
    *("planner", "paper", "searches", "blocks", "inputs", "live", "graph", "runtime", "theory"),
]


def imported_layers(file):
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                parts = f"{getattr(node, 'module', '')}.{alias.name}".strip(".").split(".")
                if parts[0] == "nx_direach":
                    yield parts[1]


def test_no_test_file_imports_another():
    for file in Path(__file__).parent.rglob("*.py"):
        own_or_none = set(
            re.findall(r"^\s*(?:from|import) (test_\w+)", file.read_text("utf-8"), re.M)
        )
        assert own_or_none <= {file.stem}, file.name


def test_intrinsics_import_nothing_of_ours():
    """The cache of kernels knows its classes by this file's text alone."""
    file = Path(nx_direach.__file__).parent / "runtime" / "intrinsics.py"
    assert list(imported_layers(file)) == []


def test_imports_point_down_the_layers():
    root = Path(nx_direach.__file__).parent
    imports = {
        (Path(file.relative_to(root).parts[0]).stem, layer)
        for file in root.rglob("*.py")
        if file != root / "__init__.py"
        for layer in imported_layers(file)
    }
    assert ("queries", "planner") in imports
    assert [(a, b) for a, b in imports if LAYERS.index(a) > LAYERS.index(b)] == []
