import copy
import functools
import os
import sys
from pathlib import Path

import hypothesis
import networkx as nx
import pytest
import scipy.sparse
from support import FORMS, use_form

hypothesis.settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(hypothesis.HealthCheck),
)
hypothesis.settings.load_profile("seeded")


def pytest_generate_tests(metafunc):
    if hypothesis.is_hypothesis_test(metafunc.function):
        metafunc.parametrize("form", FORMS, indirect=True)


@pytest.fixture(autouse=True)
def form(request, monkeypatch):
    """Test graphs are small, so kernels must be made to compile. Property tests run both forms."""
    name = getattr(request, "param", "compiled")
    use_form(name, monkeypatch)
    yield name
    assert not sys.modules["nx_direach.runtime.loading"]._failed.locked(), "numba has failed"


@pytest.fixture(scope="session")
def real_graph():
    """A function from the name of a real graph to its CSR matrix."""
    folder = os.environ.get("NX_DIREACH_GRAPHS")
    if not folder:
        pytest.skip("NX_DIREACH_GRAPHS does not name a folder of real graphs")

    @functools.cache
    def load(name):
        path = Path(folder, f"{name}.npz")
        if not path.exists():
            pytest.skip(f"NX_DIREACH_GRAPHS has no {path.name}")
        return scipy.sparse.csr_array(scipy.sparse.load_npz(path))

    return load


@pytest.fixture(scope="session")
def real_table():
    """A function from the name of a real table to the path of its CSV file."""
    folder = os.environ.get("NX_DIREACH_TABLES")
    if not folder:
        pytest.skip("NX_DIREACH_TABLES does not name a folder of real tables")

    def find(name):
        path = Path(folder, f"{name}.csv")
        if not path.exists():
            pytest.skip(f"NX_DIREACH_TABLES has no {path.name}")
        return path

    return find


@pytest.fixture
def config():
    """The backend's settings."""
    return nx.config.backends.direach


@pytest.fixture(autouse=True)
def _restore_settings():
    priority = nx.config.backend_priority
    saved = [
        (owner, key, copy.copy(owner[key]))
        for owner, keys in [
            (nx.config.backends.direach, list(nx.config.backends.direach)),
            (priority, ["algos", "generators"]),
            (nx.config, ["warnings_to_ignore", "cache_converted_graphs", "fallback_to_nx"]),
        ]
        for key in keys
    ]
    dispatcher = nx._dispatchable.__call__
    yield
    nx._dispatchable.__call__ = dispatcher
    for owner, key, value in saved:
        owner[key] = value
