"""Ordinary user code passes the type checkers, and a misspelt name does not."""

import importlib.util
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import nx_direach

SAMPLE = Path(__file__).with_name("user_code.py")
OPTIONS = {
    # NetworkX ships no annotations, and its stubs are optional.
    "mypy": ["--disable-error-code=import-untyped"],
    "pyright": ["--pythonpath", sys.executable],
}


@pytest.mark.parametrize("checker", OPTIONS)
def test_only_the_mistakes_in_user_code_are_refused(checker, tmp_path):
    if importlib.util.find_spec(checker) is None:
        pytest.skip(f"{checker} is not installed; it is in the extra `lint`")
    # From a folder of its own, a checker sees the package as it would an installed one.
    shutil.copy(SAMPLE, tmp_path)
    paths = [str(Path(nx_direach.__file__).parents[1]), *filter(None, [os.getenv("PYTHONPATH")])]
    done = subprocess.run(
        [sys.executable, "-m", checker, *OPTIONS[checker], SAMPLE.name],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(paths)},
        capture_output=True,
        text=True,
    )
    refused = {int(line) for line in re.findall(r"\.py:(\d+):(?:\d+ -)? error", done.stdout)}
    lines = enumerate(SAMPLE.read_text().splitlines(), 1)
    mistakes = {number for number, line in lines if line.endswith("# refused")}
    assert refused == mistakes, done.stdout + done.stderr
