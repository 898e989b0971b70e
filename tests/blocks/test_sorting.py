import numpy as np
import pytest
import scipy.sparse as sp

import nx_direach as nxd


@pytest.mark.parametrize("n", [63, 64, 65, 4096, 4097, 262_144, 300_000])
def test_rows_of_every_length_come_out_in_order(n):
    rng = np.random.default_rng(n)
    lengths = [min(length, n) for length in (0, 1, 7, 8, 9, 10, 60, 80, 500, 20_000)]
    rows = [rng.choice(n, length, replace=False) for length in lengths]
    rows += [np.arange(n - 12, n), np.arange(12)[::-1]]
    tails = np.arange(len(rows)).repeat(list(map(len, rows)))
    A = sp.coo_array((np.ones(len(tails), bool), (tails, np.concatenate(rows))), shape=(n, n))
    R = nxd.multi_source_reachability(A, range(len(rows)), cutoff=1)
    expected = [sorted({source, *row.tolist()}) for source, row in enumerate(rows)]
    assert [list(row) for row in R.values()] == expected


@pytest.mark.parametrize("density", [0.001, 0.03, 0.5, 1])
@pytest.mark.parametrize("method", ["sweep", "auto"])
def test_wide_answers_of_every_density_are_listed_whole(density, method):
    expected = np.random.default_rng(0).random((70, 20_001)) < density
    expected[:, :70] = np.eye(70)
    A = sp.csr_array(expected)
    A.resize(20_001, 20_001)
    R = nxd.multi_source_reachability(A, range(70), method=method)
    np.testing.assert_array_equal(R.to_numpy(), expected)
    np.testing.assert_array_equal(R.to_scipy().indices, expected.nonzero()[1])


@pytest.mark.parametrize("sources", [3, 70, 130, 300])
def test_a_tile_of_each_width_is_listed_across_its_strips(sources):
    n = 70_001
    R = nxd.multi_source_reachability(sp.eye_array(n, k=2), range(sources), method="sweep")
    steps = np.arange(n, dtype=np.int32) - np.arange(sources, dtype=np.int32)[:, None]
    expected = (steps >= 0) & (steps & 1 == 0)
    assert (R.to_numpy() == expected).all()
    assert (R.to_scipy().indices == expected.nonzero()[1]).all()


def test_exported_matrices_of_one_shape_are_valid_and_share_nothing():
    R = nxd.multi_source_reachability(np.eye(3, k=1), [0, 2])
    first = R.to_scipy()
    first.check_format(full_check=True)
    first.data[:] = False
    first.eliminate_zeros()
    first.resize(1, 1)
    second = R.to_scipy()
    assert (type(second), second.dtype, second.has_canonical_format) == (sp.csr_array, bool, True)
    assert second.toarray().tolist() == [[1, 1, 1], [0, 0, 1]]
