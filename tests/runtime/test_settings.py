import copy

import networkx as nx
import pytest
from support import run_python

import nx_direach as nxd


def test_the_settings_may_be_replaced_whole():
    G = nx.path_graph(4, nx.DiGraph)
    with nx.config(backends=copy.deepcopy(nx.config.backends)):
        nx.config.backends.direach.method = "sweep"
        assert nxd.multi_source_reachability(G).plan.method == "sweep"
        nx.config.backends.direach.method = "fast"
        with pytest.raises(ValueError, match="the setting method"):
            nxd.descendants(G, 0)


@pytest.mark.parametrize("ours", [{}, {"direach": nx.utils.Config(threads=1)}])
def test_settings_that_a_replacement_lacks_have_their_starting_values(ours):
    G = nx.path_graph(4, nx.DiGraph)
    with nx.config(backends=nx.utils.Config(**ours)), nxd.enable():
        assert nx.descendants(G, 1) == {2, 3}
        assert len(nx.transitive_closure(G).edges) == 6
        assert nxd.descendant_counts(G)[0] == 3


def test_variables_give_the_starting_values():
    code = """
        import networkx as nx, nx_direach as nxd
        R = nxd.multi_source_reachability(nx.Graph())
        print(dict(nx.config.backends.direach), R.plan.method)
        """
    output = run_python(
        code, NX_DIREACH_METHOD="shortcut", NX_DIREACH_THREADS=" 1", NX_DIREACH_MAX_MEMORY="2e9"
    )
    assert output == "{'method': 'shortcut', 'threads': 1, 'max_memory': 2000000000} shortcut\n"


def test_a_bad_variable_is_named_when_it_is_used_and_breaks_no_import():
    code = """
        import networkx as nx, nx_direach as nxd
        assert nx.has_path(nx.path_graph(3), 0, 2)
        for setting, good in ("method", "auto"), ("threads", 1), ("max_memory", None):
            try:
                nxd.descendant_counts(nx.path_graph(3))
            except ValueError as error:
                print(str(error).split()[3])
            nx.config.backends.direach[setting] = good
        """
    bad = {"NX_DIREACH_METHOD": "fast", "NX_DIREACH_THREADS": "0", "NX_DIREACH_MAX_MEMORY": "lots"}
    assert run_python(code, **bad).split() == list(bad)
