"""A bill of materials

How many of each part do some orders need? Each side goes from a pandas table of about 300,000 rows
with text ids, and a dict of orders, to a dict with every part. The bills are generated, and every
product is ordered.

NetworkX builds a `DiGraph` from lists, which is faster than `from_pandas_edgelist`, and loops over
`topological_sort`. DuckDB runs `WITH RECURSIVE`, and groups the rows of each round. SciPy's
`spsolve_triangular` needs the parts in topological order, which it can't find. So it is given a
column with each part's level.
"""

from functools import partial
from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve_triangular

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.formats import times
from benchmarks.reference import confirm
from benchmarks.report import Page
from benchmarks.suites.tables import names_of
from benchmarks.timing import side_by_side

QUERY = """
WITH RECURSIVE needs(part, units) AS (
    SELECT part, units::BIGINT FROM orders
    UNION ALL
    SELECT component, sum(units * quantity)::BIGINT FROM needs JOIN bill ON assembly = part
    GROUP BY component
), parts AS (SELECT assembly AS part FROM bill UNION SELECT component FROM bill)
SELECT part, coalesce(sum(units), 0)::BIGINT FROM parts LEFT JOIN needs USING (part) GROUP BY part
"""
COMPONENTS = 4


def run(workload: graphs.Workload, page: Page) -> None:
    if not all(map(page.has, ("duckdb", "pandas", "pyarrow"))):
        return
    rows, gains = [], {}
    for levels in 5, 12:
        bill, orders = bill_and_orders(30_000 if workload.quick else 300_000, levels)
        ways = {"NetworkX": in_networkx, "DuckDB": in_duckdb, "SciPy": in_scipy}
        ours, *peers = side_by_side(
            *(partial(way, bill, orders) for way in [needs, *ways.values()])
        )
        row = {"levels": levels, "parts": len(ours.answer), "ours": ours}
        for name, timing in zip(ways, peers, strict=True):
            confirm(timing.answer == ours.answer, f"quantities, against {name}")
            row |= {name: timing, f"over {name}": times(timing.seconds / ours.seconds)}
        gains[f"{levels} levels"] = peers[0].seconds / ours.seconds
        rows.append(row)
    page.section(__doc__, rows)
    page.speedups("Quantities from a table, over a NetworkX loop", gains, 10)


def bill_and_orders(rows: int, levels: int) -> tuple[Any, dict[str, int]]:
    """Each assembly draws its components from the next two levels. Every product is ordered."""
    import pandas as pd

    rng, width = np.random.default_rng(10), rows // (COMPONENTS * (levels - 1))
    tails = np.arange(width * (levels - 1)).repeat(COMPONENTS)
    first = (tails // width + 1) * width
    heads = rng.integers(first, np.minimum(first + 2 * width, levels * width))
    ids = rng.permutation(levels * width)
    bill = pd.DataFrame(
        {"assembly": names_of(ids[tails]), "component": names_of(ids[heads])}
        | {"quantity": rng.integers(1, 4, len(tails)), "level": tails // width}
    )
    bill = bill.drop_duplicates(["assembly", "component"]).sample(frac=1, random_state=0)
    orders = dict(zip(names_of(ids[:width]), rng.integers(1, 9, width).tolist(), strict=True))
    return bill.reset_index(drop=True), orders


def needs(bill: Any, orders: dict[str, int]) -> dict[str, int]:
    graph = nxd.from_edges(bill, "assembly", "component", edge_attr="quantity")
    return nxd.roll_up(graph, orders, quantity="quantity", reverse=True)


def in_networkx(bill: Any, orders: dict[str, int]) -> dict[str, int]:
    G, columns = nx.DiGraph(), (bill.assembly, bill.component, bill.quantity)
    G.add_weighted_edges_from(zip(*(each.tolist() for each in columns), strict=True), "quantity")
    units = dict.fromkeys(G, 0) | orders
    for assembly in nx.topological_sort(G):
        for component, edge in G[assembly].items():
            units[component] += units[assembly] * edge["quantity"]
    return units


def in_duckdb(bill: Any, orders: dict[str, int]) -> dict[str, int]:
    import duckdb
    import pandas as pd

    with duckdb.connect() as database:
        database.from_df(bill).create("bill")
        database.register("orders", pd.DataFrame(orders.items(), columns=["part", "units"]))
        return dict(database.execute(QUERY).fetchall())


def in_scipy(bill: Any, orders: dict[str, int]) -> dict[str, float]:
    import pandas as pd

    bill = bill.sort_values("level")
    codes, parts = pd.concat([bill.assembly, bill.component]).factorize()
    entries = -bill.quantity.to_numpy(float), (codes[len(bill) :], codes[: len(bill)])
    matrix = sparse.csr_array(entries, shape=(len(parts),) * 2)
    wanted = pd.Series(orders).reindex(parts, fill_value=0).to_numpy(float)
    units = spsolve_triangular(matrix, wanted, unit_diagonal=True)
    return dict(zip(parts.tolist(), units.tolist(), strict=True))
