"""What does importing each module of Python's standard library bring with it?"""

import ast
import sysconfig
import warnings
from pathlib import Path

import networkx as nx

import nx_direach as nxd

SKIPPED = {"site-packages", "dist-packages", "test", "tests", "idle_test", "__main__"}


def import_graph():
    """An edge from each module to those that it may import as it loads."""
    root = Path(sysconfig.get_path("stdlib"))
    files = {}
    for file in sorted(root.rglob("*.py")):
        parts = file.relative_to(root).with_suffix("").parts
        if SKIPPED.isdisjoint(parts):
            files[".".join(parts).removesuffix(".__init__")] = file
    G = nx.empty_graph(files, nx.DiGraph)
    for module, file in files.items():
        package = file.relative_to(root).parts[:-1]
        with warnings.catch_warnings(action="ignore"):
            names = [".".join(package), *imported_by(ast.parse(file.read_bytes()), package)]
        G.add_edges_from((module, name) for name in names if name in files and name != module)
    return G


def imported_by(node, package):
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        parents = package[: len(package) + 1 - node.level] if node.level else ()
        base = ".".join(filter(None, [*parents, node.module]))
        yield from [base, *(f"{base}.{alias.name}" for alias in node.names)]
    elif runs_on_import(node):
        for child in ast.iter_child_nodes(node):
            yield from imported_by(child, package)


def runs_on_import(node):
    if isinstance(node, ast.If):
        return "__main__" not in ast.dump(node.test)
    return not isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.expr)


def main():
    G = import_graph()
    print(f"The standard library: {len(G):,} modules, {G.number_of_edges():,} imports at load time")

    R = nx.multi_source_reachability(G, backend="direach")
    print("\nImporting one of these may load the most modules:")
    for module in sorted((m for m in R if "." not in m), key=lambda m: -len(R[m]))[:5]:
        print(f"  {module:<16}{len(R[module]):>5}")
    users = nxd.ancestor_counts(G)
    print("\nThe most modules depend on these:")
    for module in sorted(users, key=users.get, reverse=True)[:5]:
        print(f"  {module:<16}{users[module]:>5}")

    assert {module: {module, *nx.descendants(G, module, backend="networkx")} for module in G} == R
    pairs = sum(R.counts().values())
    print(f"\nAll {pairs:,} pairs agree with NetworkX. The method was {R.plan.method!r}.")


if __name__ == "__main__":
    main()
