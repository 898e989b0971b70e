"""The jobs of `jobs.py`, each time in a new interpreter that has the backend to be compared."""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

from benchmarks.processes import HIDE_BACKENDS

PEER_VARIABLE = "NX_RUSTWORKX_PYTHON"

_TIMEOUT = 30
_WITHOUT_BACKENDS = f"""{HIDE_BACKENDS}
import runpy, sys
del sys.argv[0]
runpy.run_path(sys.argv[0], run_name="__main__")
"""


def run_job(
    mode: str,
    *arguments: Any,
    python: str = sys.executable,
    script: str = "jobs.py",
    timeout: float = _TIMEOUT,
) -> Any:
    """What the job reports, or None if it had to be stopped.

    `mode` is "bare", "off", "on", "unpatched", "direct" or "rustworkx"; or one of another `script`.
    """
    start = [python, "-c", _WITHOUT_BACKENDS] if mode == "bare" else [python]
    if mode == "rustworkx":
        start = [os.environ[PEER_VARIABLE], "-E"]
    command = [*start, str(Path(__file__).parent / script), mode, *map(str, arguments)]
    # An installed package has its bytecode, so a checkout must be allowed to keep its own.
    variables = dict(os.environ, PYTHONHASHSEED="0", PYTHONDONTWRITEBYTECODE="")
    try:
        return json.loads(subprocess.check_output(command, env=variables, timeout=timeout))
    except subprocess.TimeoutExpired:
        return None
