"""However numba fails, a call that needs it raises the one error that callers fall back on."""

import numba
import pytest
from support import run_python

from nx_direach.runtime.compiler import compiled
from nx_direach.runtime.loading import KernelError, as_kernel_error, load

CALL_TWICE = """
import numpy as np, nx_direach as nxd
from nx_direach.runtime.loading import KernelError
for _ in range(2):
    try:
        nxd.descendant_counts(np.eye(3))
    except KernelError as error:
        print(isinstance(error, ImportError), error)
"""


@pytest.mark.parametrize(
    ("damage", "variables", "is_import", "cause"),
    [
        ("", {"NUMBA_DISABLE_JIT": "1"}, False, "NUMBA_DISABLE_JIT"),
        ("", {"NUMBA_NUM_THREADS": "0"}, False, "Number of threads"),
        ("import sys; sys.modules['numba'] = None", {}, True, "numba"),
        ("import numba; del numba.njit", {}, False, "njit"),
        ("import numba.core.compiler as c; del c.compile_extra", {}, False, "compile_extra"),
    ],
)
def test_each_call_names_what_is_wrong_with_numba(tmp_path, damage, variables, is_import, cause):
    lines = run_python(damage + CALL_TWICE, NUMBA_CACHE_DIR=str(tmp_path), **variables).splitlines()
    assert [line.split()[0] for line in lines] == [str(is_import)] * 2
    assert all(cause in line for line in lines)


def test_code_that_does_not_compile_raises_from_numbas_error():
    def unknown(value: int):
        return value.no_such_attribute

    with pytest.raises(KernelError, match="no_such_attribute") as caught:
        compiled(unknown)(1)
    assert isinstance(caught.value.__cause__, numba.TypingError)


def test_a_lack_of_memory_an_interrupt_and_a_missing_extra_keep_their_classes():
    with pytest.raises(MemoryError, match="ulimit") as caught, as_kernel_error():
        raise MemoryError("ulimit")
    assert isinstance(caught.value, KernelError)
    with pytest.raises(KeyboardInterrupt), as_kernel_error():
        raise KeyboardInterrupt
    with pytest.raises(ModuleNotFoundError):
        load("no_such_extra")
