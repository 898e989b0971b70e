"""A small question converts only what it reaches, and its answer does not show that."""

import enum
import pickle

import networkx as nx
import numpy as np
import pytest
import support
from hypothesis import given
from hypothesis import strategies as st

import nx_direach as nxd
from nx_direach.graph.labels import HashedLabels
from nx_direach.live.cache import record_of


def is_partial(result):
    return "of the nodes were converted" in result.plan.reason


@given(support.graphs(), st.data())
def test_a_part_gives_the_answer_of_the_whole(small, data):
    G, some = (
        support.inside_a_large_graph(small),
        st.lists(st.sampled_from([*small] or [None]), max_size=4),
    )
    sources, targets, hidden = (data.draw(some) if small else [] for _ in range(3))
    targets = data.draw(st.sampled_from([None, [*targets, ("stranger", 0, 3)]]))
    if data.draw(st.booleans()):
        G = nx.subgraph_view(G, filter_edge=lambda u, v, *key: not (u in hidden and v in hidden))
    cutoff, reverse = data.draw(st.sampled_from([None, 0, 1, 2])), data.draw(st.booleans())
    options = {"cutoff": cutoff, "reverse": reverse}
    queries = (
        nx.multi_source_reachability,
        nxd.multi_source_reachability,
        nxd.multi_source_distances,
    )
    query = data.draw(st.sampled_from(queries))
    R = query(G, sources, targets, **options)
    assert "convert" in R.plan.reason and getattr(record_of(G), "graph", None) is None
    whole = query(nxd.prepare(G), sources, targets, **options)
    for found in R, pickle.loads(pickle.dumps(R)):
        assert (found.sources, found.targets) == (whole.sources, whole.targets)
        assert found.to_dict() == whole.to_dict() and found.counts() == whole.counts()
        assert all(list(found[source]) == list(whole[source]) for source in sources)
        assert all((node in found[s]) == (node in whole[s]) for s in sources for node in G)
        np.testing.assert_array_equal(found.to_numpy(), whole.to_numpy(), strict=True)
        np.testing.assert_array_equal(found.to_scipy().indices, whole.to_scipy().indices)
        assert (found.to_scipy() != whole.to_scipy()).nnz == 0
        assert repr(found).partition(", by")[0] == repr(whole).partition(", by")[0]


@given(support.graphs(), st.data(), st.booleans())
def test_pairs_and_the_lowest_nodes_on_a_part_are_those_of_the_whole(small, data, reverse):
    G = support.inside_a_large_graph(small)
    whole, node = nxd.prepare(G.copy()), st.sampled_from([*small, ("stranger", 0, 78)])
    pairs = data.draw(st.lists(st.tuples(node, node), min_size=1, max_size=3))
    tails, heads = map(list, zip(*pairs, strict=True))
    assert nxd.has_paths(G, tails, heads).tolist() == [nx.has_path(G, *pair) for pair in pairs]
    for pair, path in zip(pairs, nxd.find_paths(G, tails, heads), strict=True):
        assert (path is not None) == nx.has_path(G, *pair)
        assert path is None or path in nx.all_shortest_paths(G, *pair)
    for query in nxd.lowest_among, nxd.lowest_common_ancestors:
        assert query(G, tails, reverse=reverse) == query(whole, tails, reverse=reverse)
    assert (
        nxd.reachability_subgraph(G, tails).edges == nxd.reachability_subgraph(whole, tails).edges
    )
    on_part, on_whole = (nxd.levels(graph, tails, reverse=reverse) for graph in (G, whole))
    assert [*on_part.items(), *on_part.nearest.items()] == [
        *on_whole.items(),
        *on_whole.nearest.items(),
    ]
    for stream in nxd.iter_reachability, nxd.iter_distances:
        assert list(stream(G, tails, reverse=reverse)) == list(
            stream(whole, tails, reverse=reverse)
        )


@given(support.graphs(), st.data(), st.sampled_from([None, 0, 2]))
def test_paths_on_a_part_follow_the_definition(small, data, cutoff):
    G = support.inside_a_large_graph(small)
    paths = data.draw(st.lists(st.lists(st.sampled_from(list(small))), max_size=3)) if small else []
    last = nx.path_reachability(G, paths, cutoff=cutoff)
    assert is_partial(last)
    expected = [support.last_to_reach(G, path, cutoff) for path in paths]
    assert [dict(each.items()) for each in last] == list(map(dict, last)) == expected


def test_a_table_takes_its_type_from_the_whole_graph():
    pd = pytest.importorskip("pandas")
    G = nx.DiGraph([(2, 1), *((f"a{i}", f"b{i}") for i in range(50))])
    R = nx.multi_source_reachability(G, [2])
    assert is_partial(R)
    whole = nxd.multi_source_reachability(nxd.prepare(G), [2])
    pd.testing.assert_frame_equal(R.to_pandas(), whole.to_pandas())


def test_a_deep_part_gets_a_shortcut():
    R = nx.multi_source_reachability(nx.path_graph(20_000, nx.DiGraph), 18_000)
    assert is_partial(R) and R.plan.shortcut_edges > 0 and R[18_000] == set(range(18_000, 20_000))


def test_a_large_part_or_many_calls_convert_the_whole():
    G = nx.path_graph(5000, nx.DiGraph)
    assert not is_partial(nx.multi_source_reachability(G.copy(), 0))
    partial = [is_partial(nx.multi_source_reachability(G, 4400)) for _ in range(60)]
    assert partial[0] and partial == sorted(partial, reverse=True) and record_of(G).graph


def test_unknown_nodes_are_named():
    G = nx.path_graph(100, nx.DiGraph)
    with pytest.raises(nx.NodeNotFound, match="target 'x'"):
        nx.multi_source_reachability(G, [99], ["x"])
    with pytest.raises(nx.NodeNotFound, match="path node 'x'"):
        nx.path_reachability(G, [[99, "x"]])


class Counted(str):
    """A node that counts how often any is looked up."""

    hashes = 0

    def __hash__(self):
        Counted.hashes += 1
        return super().__hash__()


class Rows(dict):
    """A row that counts how often any is measured, as by a count of the graph's edges."""

    lengths = 0

    def __len__(self):
        Rows.lengths += 1
        return super().__len__()


class WatchedGraph(nx.DiGraph):
    adjlist_inner_dict_factory = Rows


SMALL_QUESTIONS = [
    lambda G, u, v: nx.multi_source_reachability(G, [u]).to_dict(),
    lambda G, u, v: nxd.multi_source_reachability(G, [u]).to_dict(),
    lambda G, u, v: list(nxd.multi_source_reachability(G, [u])[u]),
    lambda G, u, v: nxd.multi_source_reachability(G, ["n0"], [v]).to_dict(),
    lambda G, u, v: nxd.multi_source_distances(G, [u]).to_scipy(),
    lambda G, u, v: list(nxd.iter_distances(G, [u])),
    lambda G, u, v: nxd.path_reachability(G, [[u, v]]),
    lambda G, u, v: nx.path_reachability(G, [[u, v]]),
    lambda G, u, v: nxd.levels(G, [u]).to_dict(),
    lambda G, u, v: nxd.reachable_from(G, [u]),
    lambda G, u, v: nxd.has_paths(G, "n0", [v]),
    lambda G, u, v: nxd.find_paths(G, "n0", [u, v]),
    lambda G, u, v: nxd.lowest_among(G, ["n1", v]),
    lambda G, u, v: nxd.lowest_common_ancestors(G, [u, v]),
]


@pytest.mark.parametrize("is_converted", [False, True])
def test_a_later_small_question_passes_over_neither_nodes_nor_edges(is_converted):
    names = [Counted(f"n{v}") for v in range(20_000)]
    G = WatchedGraph((names[(v - 1) // 3], names[v]) for v in range(1, len(names)))
    if is_converted:
        nxd.prepare(G)
    for ask in SMALL_QUESTIONS:
        ask(G, names[3000], names[9001])
        Counted.hashes = Rows.lengths = 0
        ask(G, names[4000], names[12_001])
        assert Counted.hashes + Rows.lengths < 2000


@pytest.mark.parametrize("view", [False, True])
@pytest.mark.parametrize(
    "query",
    [nx.multi_source_reachability, nxd.multi_source_reachability, nxd.multi_source_distances],
)
def test_looking_up_and_counting_need_no_index_of_all_nodes(query, view):
    G = nx.path_graph(map(str, range(3000)), nx.DiGraph)
    found = query(G.reverse(copy=False).reverse(copy=False) if view else G, ["2998"])
    assert "2999" in found["2998"] and "0" not in found["2998"] and "0" not in found
    assert list(found) == ["2998"] and len(found["2998"]) == 2
    assert found.counts(include_source=False) == {"2998": 1}
    assert not HashedLabels._index.is_built(found._found.whole)


def test_a_last_node_that_is_renamed_in_the_private_dicts_is_noticed():
    G = nx.empty_graph(3000, nx.DiGraph)
    assert nxd.multi_source_reachability(G, [3]) == {3: {3}}
    for nodes in G._node, G._adj, G._pred:
        nodes["z"] = nodes.pop(2999)
    G._adj[3]["z"] = G._pred["z"][3] = {}
    assert nxd.multi_source_reachability(G, [3]).to_dict() == {3: {3, "z"}}
    assert nxd.multi_source_distances(G, [3]).to_dict() == {3: {3: 0, "z": 1}}


def test_an_array_that_does_not_fit_is_refused_with_its_whole_size(config):
    found = nxd.multi_source_distances(nx.path_graph(3000, nx.DiGraph), [2990, 2995])
    config.max_memory = 100
    with pytest.raises(MemoryError, match=r"2 x 3,000 entries needs about 48\.\d kB"):
        found.to_numpy()


@pytest.mark.parametrize("query", [nx.multi_source_reachability, nxd.multi_source_reachability])
def test_the_list_of_nodes_shows_changes_that_networkx_misses_but_no_later_ones(query):
    G = nx.path_graph(200, nx.DiGraph)
    before = query(G, [198])
    with pytest.raises(TypeError):
        G.remove_nodes_from([0, 199, []])
    with pytest.raises(nx.NetworkXError):
        G.add_edges_from([(198, "new"), ("new", 199), ()])
    after = query(G, [198])
    assert after.targets == list(G) and list(after[198]) == [198, "new", 199]
    assert before.targets == list(range(200)) and before == {198: {198, 199}}


def test_an_answer_has_the_graphs_own_nodes_and_not_their_equals_from_its_edges():
    G = nx.empty_graph(500, nx.DiGraph)
    G.add_edges_from(np.array([[1, 2], [2, 3]]))
    for nodes in (
        nxd.multi_source_reachability(G, [1.0]).to_dict()[1],
        nx.multi_source_reachability(G, [1]).to_dict()[1],
        nxd.find_paths(G, 1, 3)[0],
    ):
        assert sorted(nodes) == [1, 2, 3] and set(map(type, nodes)) == {int}


def test_nodes_of_another_type_than_the_first_come_back_as_they_are():
    Letter = enum.StrEnum("Letter", ["A", "B"])
    G = nx.empty_graph([*map(str, range(500)), *Letter], nx.DiGraph)
    G.add_edge("a", "b")
    for graph in G, nx.subgraph_view(G):
        assert [node.name for node in nxd.find_paths(graph, "a", "b")[0]] == ["A", "B"]
        assert [node.name for node in nxd.multi_source_reachability(graph, "b").to_dict()] == ["B"]


def test_no_nodes_have_the_lowest_of_the_whole_graph_in_common_with_a_warning():
    G = nx.path_graph(500, nx.DiGraph)
    with pytest.warns(UserWarning, match="no nodes"):
        assert nxd.lowest_common_ancestors(G, []) == {499}


@pytest.mark.parametrize("prepare", [nx.DiGraph, nxd.prepare])
def test_one_node_is_paired_with_each_on_the_other_side(prepare, recwarn):
    G = prepare(nx.DiGraph([("top", (1, 2)), ((1, 2), "b")]))
    assert nxd.has_paths(G, (1, 2), iter(["top", "b"])).tolist() == [False, True]
    assert nxd.find_paths(G, ["top", "b"], "b") == [["top", (1, 2), "b"], ["b"]]
    assert nxd.find_paths(G, "top", []) == [] and nxd.has_paths(G, "b", "top").tolist() == [False]
    assert nxd.has_paths(G, "top", {"top", "b"}).all() and not recwarn
    with pytest.raises(ValueError, match="without a list"):
        nxd.has_paths(G, ["top"], ["b", "b"])


@pytest.mark.parametrize("reverse", [False, True])
def test_a_part_found_from_the_other_end_gives_the_answer_of_the_whole(reverse):
    tree = nx.full_rary_tree(2, 20_000, nx.DiGraph)
    G, top, below = tree.reverse() if reverse else tree, [0, 3], [3, 4, 4000, 19_999]
    whole = nxd.prepare(G.copy())
    for cutoff in None, 9:
        for query in nx.multi_source_reachability, nxd.multi_source_distances:
            R = query(G, top, below, reverse=reverse, cutoff=cutoff)
            assert is_partial(R) and query(whole, top, below, reverse=reverse, cutoff=cutoff) == R
    assert nxd.lowest_among(G, top + below, reverse=reverse) == {4, 4000, 19_999}
    assert nxd.lowest_common_ancestors(G, [3, 4], reverse=reverse) == {1}
    assert record_of(G).graph is None
