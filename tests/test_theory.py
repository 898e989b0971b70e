"""The exponents against the paper's tables and a brute-force solution of its recurrence."""

import math

import numpy as np
import pytest

from nx_direach.theory import (
    density_interval,
    diameter_exponent,
    exponent,
    omega,
    source_threshold,
)

OMEGA = 2.371552

DENSE = {
    0.335: 2.333565,
    0.34: 2.3337,
    0.35: 2.334241,
    0.36: 2.33533,
    0.37: 2.336422,
    0.38: 2.33751,
    0.39: 2.3386,
    0.4: 2.33969,
    0.41: 2.34159,
    0.42: 2.34349,
    0.43: 2.34539,
    0.44: 2.34729,
    0.45: 2.34919,
    0.46: 2.35175,
    0.47: 2.35431,
    0.48: 2.35687,
    0.49: 2.359435,
    0.5: 2.361996,  # misprinted as 2.3621996
    0.51: 2.365081,
    0.52: 2.368166,
    0.53: 2.371252,
}
BY_DENSITY = {
    1.95: {0.375: 2.32, 0.4: 2.323, 0.45: 2.3325, 0.5: 2.345},
    1.9: {0.45: 2.3159, 0.5: 2.3287, 0.55: 2.344, 0.6: 2.362},
    1.75: {0.55: 2.294, 0.6: 2.312, 0.65: 2.331, 0.7: 2.352},
    1.525: {0.8: 2.323, 0.85: 2.346, 0.9: 2.3711},
}
# Depths 0, 1, 3, 5, 7, 9. None stands where the paper says only that g exceeds omega(1).
BY_DEPTH = {
    0.34: (2.333733, 2.333733, 2.333733, 2.333733, 2.333733, 2.333733),
    0.36: (2.33533, 2.333733, 2.333733, 2.333733, 2.333733, 2.333733),
    0.4: (2.33969, 2.335332, 2.333733, 2.333733, 2.333733, 2.333733),
    0.44: (2.34729, 2.3375132, 2.333733, 2.333733, 2.333733, 2.333733),
    0.48: (2.35687, 2.339694, 2.335239, 2.333733, 2.333733, 2.333733),
    0.52: (2.368166, 2.3434932, 2.3353324, 2.333733, 2.333733, 2.333733),
    0.54: (2.374075, 2.3453928, 2.3353324, 2.333733, 2.333733, 2.333733),
    0.56: (None, 2.3514334, 2.3353324, 2.333733, 2.333733, 2.333733),
    0.6: (None, 2.3568744, 2.337513, 2.333733, 2.333733, 2.333733),
    0.64: (None, 2.365913, 2.3396939, 2.335239, 2.333733, 2.333733),
    0.66: (None, 2.368166, 2.34203, 2.3353324, 2.333733, 2.333733),
    0.68: (None, 2.374075, 2.342994, 2.3353324, 2.333733, 2.333733),
    0.72: (None, None, 2.3463128, 2.336308, 2.334272, 2.333733),
    0.76: (None, None, 2.353146, 2.341734, 2.335332, 2.333733),
    0.8: (None, None, 2.361996, 2.344272, 2.3395696, 2.3353324),
    0.84: (None, None, 2.36977, 2.351433, 2.344272, 2.3397729),
    0.85: (None, None, 2.374075, 2.355351, 2.346984, 2.341734),
    0.88: (None, None, None, 2.359773, 2.3514334, 2.349319),
    0.92: (None, None, None, 2.369501, 2.359773, 2.359501),
    0.93: (None, None, None, 2.374209, 2.364429, 2.359501),
    0.96: (None, None, None, None, 2.370262, 2.370262),
    0.97: (None, None, None, None, 2.374793, 2.370262),
    0.98: (None, None, None, None, None, 2.375907),
}
LOWEST_DENSITY = {
    0: 2.5,
    0.34: 1.9906,
    0.4: 1.91,
    0.5: 1.793,
    0.6: 1.693,
    0.7: 1.603,
    0.8: 1.521,
    0.9: 1.444,
    1: OMEGA - 1,
}
INTERVALS = {
    0.335: (1.99785, 2),
    0.34: (1.9911, 2),
    0.4: (1.91, 2),
    0.5: (1.793, 2),
    0.55: (1.74, 1.982),
    0.6: (1.693, 1.93),
    0.7: (1.603, 1.809),
    0.8: (1.521, 1.673),
    0.9: (1.4442, 1.526),
    0.99: (1.3787, 1.3872),
    1: (OMEGA - 1, OMEGA - 1),
}
SIGMAS = [i / 20 for i in range(21)]


def test_omega_is_flat_then_linear_between_the_published_bounds():
    assert omega(0) == omega(0.2) == omega(0.321334) == 2
    assert (omega(0.527661), omega(1)) == (2.055322, OMEGA)
    assert omega(0.61) == pytest.approx(0.8 * 2.092631 + 0.2 * 2.121734, abs=1e-12)


def test_dense_exponents_match_the_paper():
    assert {sigma: exponent(sigma) for sigma in DENSE} == pytest.approx(DENSE, abs=3e-4)


@pytest.mark.parametrize(("mu", "row"), BY_DENSITY.items())
def test_sparse_exponents_match_the_paper(mu, row):
    assert {sigma: exponent(sigma, mu) for sigma in row} == pytest.approx(row, abs=1e-3)


@pytest.mark.parametrize(("sigma", "row"), BY_DEPTH.items())
def test_recursive_exponents_match_or_improve_on_the_paper(sigma, row):
    for depth, printed in zip((0, 1, 3, 5, 7, 9), row, strict=True):
        g = exponent(sigma, depth=depth)
        if printed is None:
            assert g > OMEGA
        else:
            assert -7.2e-3 <= g - printed <= 3e-4


def test_lowest_useful_densities_match_the_paper():
    lows = {sigma: density_interval(sigma)[0] for sigma in LOWEST_DENSITY}
    assert lows == pytest.approx(LOWEST_DENSITY, abs=1.2e-3)


@pytest.mark.parametrize(("sigma", "printed"), INTERVALS.items())
def test_density_intervals_match_the_paper(sigma, printed):
    assert density_interval(sigma) == pytest.approx(printed, abs=1.2e-3)


@pytest.mark.parametrize("depth", [0, 1, 9, 1000])
def test_interval_is_empty_for_few_sources_and_for_all(depth):
    for sigma, empty in [(0, True), (0.33351, True), (0.33353, False), (0.999, False), (1, True)]:
        low, high = density_interval(sigma, depth)
        assert (low >= high) == empty


@pytest.mark.parametrize("depth", [0, 1, 4])
def test_interval_holds_exactly_the_densities_that_win(depth):
    for sigma in SIGMAS:
        low, high = density_interval(sigma, depth)
        near_ends = [end + step for end in (low, high) for step in (-1e-6, 1e-6)]
        for mu in (mu for mu in [1, 1.3, 1.6, 1.9, *near_ends] if mu < 2):
            wins = exponent(sigma, mu, depth) < min(mu + sigma, OMEGA)
            assert wins == (low < mu < high), (sigma, mu)


@pytest.mark.parametrize(("depth", "sigma"), [(0, 0.5318), (1, 0.6751), (3, 0.8581), (9, 0.9902)])
def test_threshold_is_where_the_exponent_meets_squaring(depth, sigma):
    threshold = source_threshold(depth)
    assert threshold == pytest.approx(sigma, abs=1e-4)
    assert exponent(threshold, depth=depth) == pytest.approx(OMEGA, abs=1e-12)


@pytest.mark.parametrize("mu", [1, 1.2, 1.5, 1.8, 2])
def test_exponent_matches_a_grid_search_of_the_recurrence(mu):
    grid = np.linspace(0, 1, 1001)
    products = np.array([omega(sigma) for sigma in grid])[:, None] + (1 - grid) / 2
    g = mu + grid
    for depth in range(8):
        # Column j is the delta that leaves n**grid[j] paths.
        g = np.maximum(g, products).min(axis=1)
        excess = g[::25] - [exponent(sigma, mu, depth) for sigma in grid[::25]]
        assert excess.min() > -1e-12
        assert excess.max() < 1e-3


@pytest.mark.parametrize("mu", [1, 1.25, 1.7, 2])
def test_depth_zero_has_the_closed_form_with_delta_never_negative(mu):
    for sigma in SIGMAS:
        delta = diameter_exponent(sigma, mu)
        assert delta >= 0
        assert delta == pytest.approx(max(0, (1 + mu - omega(sigma)) / 3), abs=1e-12)


@pytest.mark.parametrize("depth", [1, 2, 10, 50])
def test_diameter_balances_the_shortcut_against_the_products(depth):
    for sigma in SIGMAS:
        delta = diameter_exponent(sigma, depth=depth)
        assert 0 <= delta <= 0.5
        shortcut = exponent(1 - 2 * delta, depth=depth - 1)
        assert shortcut == pytest.approx(omega(sigma) + delta, abs=1e-12)


@pytest.mark.parametrize("depth", [1000, 10**18])
def test_any_depth_finishes_at_the_limit(depth):
    assert source_threshold(depth) == pytest.approx(1, abs=1e-12)
    assert exponent(1, depth=depth) == pytest.approx(OMEGA, abs=1e-12)
    assert diameter_exponent(0.95, depth=depth) == pytest.approx(0.025, abs=1e-12)
    assert density_interval(0.99, depth)[1] == 2
    for mu in (1, 1.7, 1.75, 2):
        assert all(0 <= diameter_exponent(sigma, mu, depth) <= 0.5 for sigma in SIGMAS[::4])


def test_numpy_scalars_give_plain_floats():
    sigma, mu, depth = np.float32(0.5), np.int64(2), np.uint8(255)
    results = [
        omega(sigma),
        exponent(sigma, mu, depth),
        diameter_exponent(sigma, mu, depth),
        *density_interval(sigma, depth),
        source_threshold(depth),
    ]
    assert {type(result) for result in results} == {float}
    assert results[1] == exponent(0.5, 2, 255)


@pytest.mark.parametrize("function", [omega, exponent, diameter_exponent, density_interval])
@pytest.mark.parametrize("sigma", [-0.1, 1.1, math.nan, math.inf])
def test_sigma_out_of_range_is_named(function, sigma):
    with pytest.raises(ValueError, match=f"sigma .* got {sigma}"):
        function(sigma)


@pytest.mark.parametrize("function", [exponent, diameter_exponent])
@pytest.mark.parametrize("mu", [0.9, 2.1, math.nan])
def test_mu_out_of_range_is_named(function, mu):
    with pytest.raises(ValueError, match=f"mu .* got {mu}"):
        function(0.5, mu)


@pytest.mark.parametrize("value", ["1", None, 1j])
def test_arguments_that_are_not_real_numbers_are_named(value):
    with pytest.raises(TypeError, match="sigma must be a real number"):
        exponent(value)
    with pytest.raises(TypeError, match="mu must be a real number"):
        exponent(0.5, value)


@pytest.mark.parametrize(
    ("depth", "error"), [(-1, ValueError), (1.5, TypeError), (math.nan, TypeError)]
)
def test_bad_depth_is_named(depth, error):
    for function in (exponent, diameter_exponent, density_interval):
        with pytest.raises(error, match=f"depth .* got {depth}"):
            function(0.5, depth=depth)
    with pytest.raises(error, match=f"depth .* got {depth}"):
        source_threshold(depth)
