"""The paper's exponents

These are theory, for n^2 edges and n^sigma sources, and no measurement.
"""

import numpy as np

from benchmarks.graphs import Workload
from benchmarks.report import Page
from nx_direach import theory

DEPTHS = (0, 1, 3, 9)


def run(workload: Workload, page: Page) -> None:
    sigmas = np.linspace(0, 1, 101)
    curves = {depth: [theory.exponent(sigma, depth=depth) for sigma in sigmas] for depth in DEPTHS}
    omegas = [theory.omega(sigma) for sigma in sigmas]
    page.note(f"## {__doc__.strip()}")
    caption = "The exponents against sigma"
    page.chart("exponents", caption, sigmas, curves, omegas, name="paper-exponents")
