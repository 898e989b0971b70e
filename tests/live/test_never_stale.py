"""No answer describes an earlier state of the graph, however the call reaches us."""

import contextlib
import copy
import pickle
import warnings

import networkx as nx
import pytest
import support
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

import nx_direach as nxd

N = 200


def by_keyword(G, source):
    return nx.descendants(G, source, backend="direach")


def by_priority(G, source):
    with nxd.enable():
        return [nx.descendants(G, source) for _ in range(12)][-1]


def by_our_function(G, source):
    return set(nx.multi_source_reachability(G, [source], backend="direach")[source]) - {source}


def by_direct_call(G, source):
    return nxd.reachable_from(G, [source]) - {source}


@pytest.fixture(params=[by_keyword, by_priority, by_our_function, by_direct_call])
def check(request):
    """Assert that the descendants of node 0 are right."""

    def check(G):
        assert request.param(G, 0) == support.reach(G, 0) - {0}
        return True

    return check


@pytest.fixture
def G():
    graph = nx.path_graph(N, nx.DiGraph)
    nxd.prepare(graph)
    return graph


@pytest.mark.parametrize(
    "change",
    [
        lambda G: G.add_edge(5, "new"),
        lambda G: G.remove_node(150),
        lambda G: G.update([(5, "new")]),
        lambda G: G.clear_edges(),
        lambda G: (G.remove_edge(150, 151), G.add_edge(150, 152)),
        lambda G: nx.relabel_nodes(G, {150: "renamed"}, copy=False),
    ],
)
def test_changes_show(G, check, change):
    check(G)
    change(G)
    check(G)


@pytest.mark.parametrize(
    "view_of",
    [
        lambda G: G.subgraph(range(180)),
        lambda G: G.edge_subgraph(list(G.edges)[:180]),
        lambda G: G.reverse(copy=False).reverse(copy=False),
        lambda G: G.to_undirected(as_view=True),
        lambda G: G.copy(as_view=True),
        lambda G: nx.restricted_view(G, [190], [(185, 186)]),
    ],
)
def test_view_follows_its_base(G, check, view_of):
    view = view_of(G)
    check(view)
    G.remove_edge(150, 151)
    G.add_edge(150, 152)
    check(view)


def test_view_follows_its_filter(G, check):
    view = nx.subgraph_view(G, filter_edge=lambda u, v: "closed" not in G[u][v])
    check(view)
    G[150][151]["closed"] = True
    check(view)


def test_queries_inside_a_bulk_mutator_see_its_progress(G, check):
    def rewire():
        for node in 170, 160, 150:
            yield node, node + 1
            check(G)

    G.remove_edges_from(rewire())
    check(G)
    G.add_weighted_edges_from((u, v, 1) for u, v in rewire())
    G.remove_nodes_from(node for node in (170, 160, 150) if check(G))


def test_cycle_check_inside_add_edges_from_admits_no_cycle():
    G = nx.empty_graph(3, nx.DiGraph)
    edges = [(0, 1), (1, 2), (2, 0)]
    G.add_edges_from(e for e in edges if not nx.has_path(G, *e[::-1], backend="direach"))
    assert list(G.edges) == edges[:2]


def test_bulk_mutator_that_raises_midway_shows(G, check):
    check(G)
    with pytest.raises(ValueError, match="unpack"):
        G.remove_edges_from([(150, 151), ()])
    check(G)


def test_whole_graph_functions_notice_a_failed_mutator_on_a_large_graph():
    G = nx.path_graph(5000, nx.DiGraph)
    for _ in range(2):
        assert nx.is_directed_acyclic_graph(G, backend="direach")
    with pytest.raises(nx.NetworkXError):
        G.add_edges_from([(9, 0), ()])
    assert not nx.is_directed_acyclic_graph(G, backend="direach")


def test_point_queries_on_a_large_graph_notice_a_failed_mutator_within_a_few_calls():
    G = nx.path_graph(5000, nx.DiGraph)
    nxd.prepare(G)
    with pytest.raises(ValueError, match="unpack"):
        G.remove_edges_from([(4000, 4001), ()])
    assert not [nxd.has_path(G, 0, 4999) for _ in range(20)][-1]


def test_an_error_that_reaches_the_prompt_is_noticed_at_once(monkeypatch):
    G = nx.path_graph(5000, nx.DiGraph)
    nxd.prepare(G)
    with pytest.raises(ValueError, match="unpack") as failure:
        G.remove_edges_from([(4000, 4001), ()])
    monkeypatch.setattr("sys.last_value", failure.value, raising=False)
    assert not nxd.has_path(G, 0, 4999)


def test_closure_has_the_current_attributes(G):
    nx.transitive_closure_dag(G, backend="direach")
    G[0][1]["weight"] = G.nodes[0]["colour"] = G.graph["name"] = "written"
    closure = nx.transitive_closure_dag(G, backend="direach")
    assert closure[0][1]["weight"] == closure.nodes[0]["colour"] == closure.name == "written"


def test_subclass_whose_mutator_keeps_the_cache(check):
    class Quiet(nx.DiGraph):
        def remove_edge(self, u, v):
            self._succ[u][v + 1] = self._pred[v + 1][u] = self._succ[u].pop(v)
            del self._pred[v][u]

    G = nx.path_graph(N, Quiet)
    check(G)
    G.remove_edge(150, 151)
    check(G)


@pytest.mark.parametrize(
    "duplicate",
    [nx.DiGraph.copy, copy.copy, copy.deepcopy, lambda G: pickle.loads(pickle.dumps(G))],
)
def test_copies_have_their_own_answers(G, check, duplicate):
    check(G)
    H = duplicate(G)
    H.remove_edge(150, 151)
    H.add_edge(150, 152)
    check(H)
    check(G)


def test_pickled_graph_does_not_mention_our_package(G, check):
    check(G)
    assert b"nx_direach" not in pickle.dumps(G)
    assert b"numpy" not in pickle.dumps(G)


def test_changing_a_result_changes_no_later_one(G):
    nx.ancestors(G, 3, backend="direach").add("mine")
    next(nx.strongly_connected_components(G, backend="direach")).add("mine")
    assert nx.ancestors(G, 3, backend="direach") == {0, 1, 2}
    assert next(nx.strongly_connected_components(G, backend="direach")) == {N - 1}


def test_conversion_is_shared_and_raises_no_cache_warning(G):
    prepared = nxd.prepare(G)
    nx.config.warnings_to_ignore = set()
    with warnings.catch_warnings(action="error"):
        by_keyword(G, 0), by_keyword(G, 1)
    assert nxd.prepare(G) is prepared


def test_graph_without_a_cache_is_converted_each_time(G):
    G.__networkx_cache__ = None
    by_keyword(G, 0)
    G._succ[150][152] = G._succ[150].pop(151)
    assert 151 not in by_keyword(G, 0)
    assert nxd.prepare(G) is not nxd.prepare(G)


nodes = st.integers(0, 11)
edges = st.tuples(nodes, nodes)


class ChangingGraph(RuleBasedStateMachine):
    """Changes, views and queries in any order, against plain NetworkX."""

    @initialize(kind=st.sampled_from([nx.DiGraph, nx.MultiDiGraph, nx.Graph]))
    def start(self, kind):
        # A long tail makes the queries large enough for the policy to take them.
        self.G = nx.path_graph(range(11, 100), kind)
        self.hidden = set()
        self.graphs = [self.G]

    @rule(edge=edges)
    def add_edge(self, edge):
        self.G.add_edge(*edge)

    @rule(edge=edges)
    def turn_edge_round(self, edge):
        if self.G.has_edge(*edge):
            self.G.remove_edge(*edge)
            self.G.add_edge(*edge[::-1])

    @rule(node=st.integers(0, 10))
    def remove_node(self, node):
        self.G.remove_nodes_from([node])

    @rule(new=st.lists(edges, max_size=5), fail=st.booleans())
    def add_edges_while_querying(self, new, fail):
        def feed():
            for edge in new:
                self.compare("descendants", self.G, 11)
                yield edge
            if fail:
                raise LookupError

        with contextlib.suppress(LookupError):
            self.G.add_edges_from(feed())

    @rule(node=nodes)
    def toggle_filter(self, node):
        self.hidden ^= {node}

    @rule(reverse=st.booleans())
    def add_view(self, reverse):
        base = self.graphs[-1]
        if reverse and base.is_directed():
            view = base.reverse(copy=False)
        else:
            view = nx.subgraph_view(base, filter_node=lambda node: node not in self.hidden)
        self.graphs[2:] = [view]

    @rule(pair=edges)
    def query(self, pair):
        for G in self.graphs:
            if all(node in G for node in pair):
                self.compare("has_path", G, *pair)
                self.compare("ancestors", G, pair[0])
                self.compare("descendants", G, pair[0])

    @invariant()
    def whole_graph_answers_agree(self):
        for G in self.graphs:
            self.compare("is_directed_acyclic_graph", G)
            if G.is_directed():
                self.compare("number_attracting_components", G)

    def compare(self, name, *args):
        function = getattr(nx, name)
        expected = function(*args, backend="networkx")
        with nxd.enable():
            assert function(*args) == expected
        assert function(*args, backend="direach") == expected


TestChangingGraph = ChangingGraph.TestCase
TestChangingGraph.settings = settings(max_examples=15, stateful_step_count=20)
