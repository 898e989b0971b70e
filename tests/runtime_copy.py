"""A small package of our runtime and a test's own kernels, to edit and run in new processes."""

import shutil
from pathlib import Path

from support import run_python

import nx_direach

PRECOMPILE = """
import runpy
try:
    runpy.run_module("nx_direach.precompile", run_name="__main__")
except SystemExit as failure:
    print("failed:", failure.code)
"""


def copy_runtime(folder, **modules):
    """Return the site, the folder that holds the package. It has `modules` and `helper` too."""
    package = folder / "site" / "nx_direach"
    runtime = Path(nx_direach.__file__).parent / "runtime"
    shutil.copytree(runtime, package / "runtime", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(runtime.with_name("precompile.py"), package)
    for name, text in {"__init__": "", "helper": "STEP = 1\n", **modules}.items():
        (package / f"{name}.py").write_text(text)
    return package.parent


def run_in(site, code, **variables):
    """Its kernels go in the folder `cache`, beside the site."""
    variables = {"NUMBA_CACHE_DIR": str(site.with_name("cache")), **variables}
    return run_python(code, cwd=site, PYTHONDONTWRITEBYTECODE="1", **variables)


def entries(folder):
    return sorted(path for path in folder.rglob("*") if path.is_file())
