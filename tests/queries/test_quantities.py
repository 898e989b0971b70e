import math
from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import support
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import nx_direach as nxd

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

BIKE = nx.DiGraph([("bike", "wheel", {"qty": 2}), ("wheel", "spoke", {"qty": 36})])


@st.composite
def bills(draw, numbers):
    drawn = draw(support.graphs(max_nodes=9))
    place_of = {node: place for place, node in enumerate(draw(st.permutations(list(drawn))))}
    G = nx.empty_graph(drawn, nx.DiGraph)
    for edge in drawn.edges():
        if edge[0] != edge[1]:
            G.add_edge(*sorted(edge, key=place_of.get), qty=draw(numbers))
    return G, {node: draw(numbers) for node in G if draw(st.booleans())}


def over_every_path(G, values, include_source=True):
    def along(path):
        return math.prod(G.edges[edge]["qty"] for edge in path) * values.get(path[-1][1], 0)

    def total(node):
        paths = nx.all_simple_edge_paths(G, node, set(G) - {node}, backend="networkx")
        return include_source * values.get(node, 0) + sum(map(along, paths))

    return {node: total(node) for node in G}


def ask(G, values, reverse, is_prepared, **options):
    given = G.reverse() if reverse else G
    given = nxd.prepare(given, edge_attr="qty") if is_prepared else given
    return nxd.roll_up(given, values, quantity="qty", reverse=reverse, **options)


@given(bills(st.integers(-3, 9) | st.integers(-(2**63), 2**63 - 1)), *[st.booleans()] * 3)
def test_integers_add_up_exactly_over_every_path(bill, reverse, is_prepared, include_source):
    found = ask(*bill, reverse, is_prepared, include_source=include_source)
    assert list(found.items()) == list(over_every_path(*bill, include_source).items())
    assert all(type(total) is int for total in found.values())


@given(bills(st.integers(0, 99).map(lambda tenths: tenths / 10)), *[st.booleans()] * 3)
def test_floats_add_up_over_every_path(bill, reverse, is_prepared, include_source):
    found = ask(*bill, reverse, is_prepared, include_source=include_source)
    assert found == pytest.approx(over_every_path(*bill, include_source))


@given(support.graphs(max_nodes=9), st.booleans())
def test_a_quantity_of_one_counts_paths_or_lists_a_cycle(G, reverse):
    simple, ones = nx.DiGraph(G), dict.fromkeys(G, 1)
    if not nx.is_directed_acyclic_graph(simple):
        with pytest.raises(nx.NetworkXUnfeasible) as caught:
            nxd.roll_up(nxd.prepare(G), ones, quantity=1, reverse=reverse)
        assert support.cycle_named(caught.value, G)
        return
    nx.set_edge_attributes(simple, 1, "qty")
    expected = over_every_path(simple.reverse() if reverse else simple, ones)
    assert nxd.roll_up(nxd.prepare(G), ones, quantity=1, reverse=reverse) == expected


def test_a_bicycle_makers_bill_of_materials(real_table):
    rows = pd.read_csv(real_table("adventureworks_bom"), dtype={"ProductAssemblyID": "Int64"})
    columns = "ProductAssemblyID", "ComponentID"
    with pytest.raises(ValueError, match="is repeated"):
        nxd.from_edges(rows, *columns, edge_attr="PerAssemblyQty")
    current = rows[rows.EndDate.isna()]
    bill = nxd.from_edges(current, *columns, edge_attr="PerAssemblyQty")
    needed = nxd.roll_up(bill, {749: 1}, quantity="PerAssemblyQty", reverse=True)
    assert sum(count > 0 for part, count in needed.items() if part != 749) == 74
    assert (needed[2], needed[527]) == (100, 72)
    costs = {part: part % 17 for part in bill}
    G = nx.DiGraph()
    links = current.dropna(subset=list(columns))[[*columns, "PerAssemblyQty"]]
    G.add_nodes_from(bill)
    G.add_weighted_edges_from(links.itertuples(index=False), "qty")
    found = nxd.roll_up(bill, costs, quantity="PerAssemblyQty")
    assert found == pytest.approx(over_every_path(G, costs))


def test_the_paths_of_gits_history_are_too_many_for_a_float(real_graph):
    A = real_graph("commits_git")
    for one in 1, 1.0:
        with pytest.raises(OverflowError, match="too large for a float"):
            nxd.roll_up(A, dict.fromkeys(range(A.shape[0]), one), quantity=one)


@pytest.mark.parametrize("edges", [61, 62, 63, 64, 1000])
@pytest.mark.parametrize("sign", [1, -1])
def test_an_integer_never_wraps_round(edges, sign):
    G = nx.path_graph(edges + 1, nx.DiGraph)
    assert nxd.roll_up(G, {edges: sign}, quantity=2)[0] == sign * 2**edges
    with pytest.raises(OverflowError, match="too large for a float"):
        nxd.roll_up(G, {edges: sign}, quantity=2**20)


def test_decimals_stay_exact_unless_a_quantity_is_no_integer():
    prices = {"spoke": Decimal("0.10"), "bike": 5}
    assert repr(nxd.roll_up(BIKE, prices, quantity="qty")["bike"]) == "Decimal('12.20')"
    for half in 0.5, Decimal("0.5"), np.float32(0.5):
        assert nxd.roll_up(BIKE, prices, quantity=half)["bike"] == 5.025


def test_an_infinite_value_is_no_overflow_and_hides_none():
    assert nxd.roll_up(BIKE, {"wheel": np.inf}, quantity="qty")["bike"] == np.inf
    with pytest.raises(OverflowError):
        nxd.roll_up(BIKE, {"bike": np.inf, "spoke": 1e308}, quantity="qty")


def test_a_large_own_value_takes_no_digits_from_the_others():
    found = nxd.roll_up(BIKE, {"bike": 1e30, "spoke": 0.5}, quantity="qty", include_source=False)
    assert found == {"bike": 36, "wheel": 18, "spoke": 0}


def test_several_orders_for_one_product_add_up():
    orders = pd.DataFrame({"product": ["bike", "wheel", "bike"], "units": [1, 3, 4]})
    found = nxd.roll_up(BIKE, orders, quantity="qty", reverse=True)
    assert found == {"bike": 5, "wheel": 13, "spoke": 468}


def test_a_matrix_and_a_view_have_quantities_too():
    A = np.array([[0, 2, 1], [0, 0, 3], [0, 0, 0]])
    for G in A, sparse.coo_array(A), nx.DiGraph(A), nxd.prepare(A, edge_attr="weight"):
        assert nxd.roll_up(G, {2: 1}, quantity="weight") == {0: 7, 1: 3, 2: 1}
    assert nxd.roll_up(nx.restricted_view(G, [], [(0, 2)]), {2: 1}, quantity="weight")[0] == 6


def test_a_write_to_an_attribute_shows_at_the_next_call():
    G = BIKE.copy()
    for spokes in 36, 32:
        G["wheel"]["spoke"]["qty"] = spokes
        assert nxd.roll_up(G, {"spoke": 1}, quantity="qty")["wheel"] == spokes


@pytest.mark.parametrize("empty", [{}, {"qty": None}, {"qty": np.nan}])
@pytest.mark.parametrize("form", [nx.DiGraph, lambda G: nxd.prepare(G, edge_attr="qty")])
def test_an_edge_without_a_quantity_is_named(empty, form):
    G = nx.compose(BIKE, nx.DiGraph([("wheel", "rim", empty)]))
    with pytest.raises(ValueError, match=r"edge \('wheel', 'rim'\) has no number for 'qty'$"):
        nxd.roll_up(form(G), {}, quantity="qty")


def test_a_dropped_quantity_names_edge_attr():
    graph = nxd.prepare(BIKE)
    for G in graph, graph.subgraph(["bike", "wheel"]), nxd.from_edges(list(BIKE.edges)):
        with pytest.raises(ValueError, match="pass edge_attr='qty'"):
            nxd.roll_up(G, {}, quantity="qty")


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ({"quantity": 1, "how": "max"}, ValueError, 'needs how="sum"'),
        ({"quantity": np.nan}, ValueError, "must be finite"),
        ({"quantity": np.inf}, ValueError, "must be finite"),
        ({"quantity": 1j}, TypeError, "holds complex"),
        ({"quantity": True}, TypeError, "must name an attribute"),
        ({"quantity": ["qty"]}, TypeError, "must name an attribute"),
    ],
)
def test_a_bad_quantity_is_refused(arguments, error, cause):
    with pytest.raises(error, match=cause):
        nxd.roll_up(BIKE, {"spoke": 1}, **arguments)


def test_a_misspelt_quantity_lists_what_was_kept():
    with pytest.raises(ValueError, match=r"2 edges have none.* has kept only \['qty'\]"):
        nxd.roll_up(nxd.prepare(BIKE, edge_attr="qty"), {}, quantity="Qty")


def test_a_number_that_also_names_a_column_gets_a_warning():
    graph = nxd.from_edges(pd.DataFrame([["a", "b", 7]]), 0, 1, edge_attr=2)
    for G in graph, graph.copy():
        with pytest.warns(UserWarning, match="quantity=2 is read as that number"):
            assert nxd.roll_up(G, {"b": 1}, quantity=2)["a"] == 2


def test_parallel_edges_are_refused_or_warned_of():
    G = nx.MultiDiGraph(BIKE)
    assert nxd.roll_up(G, {"spoke": 1}, quantity="qty")["bike"] == 72
    G.add_edge("bike", "wheel", qty=1)
    with pytest.raises(ValueError, match=r"pair \('bike', 'wheel'\) is repeated.*add up.*sum"):
        nxd.roll_up(G, {"spoke": 1}, quantity="qty")
    with pytest.warns(UserWarning, match="parallel edges count once"):
        assert nxd.roll_up(G, {"spoke": 1}, quantity=1)["bike"] == 1
