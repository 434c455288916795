"""An earlier release, installed from this repository's history, to measure beside the present."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def installed(commit: str) -> Iterator[str]:
    """Its Python. The variable BIRAT_PYTHON_<commit> may name one that has it already."""
    if python := os.environ.get(f"BIRAT_PYTHON_{commit}"):
        yield python
        return
    with tempfile.TemporaryDirectory() as folder:
        source, environment = Path(folder, "source"), Path(folder, "venv")
        archive = subprocess.check_output(["git", "archive", commit], cwd=Path(__file__).parents[1])
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(source, filter="data")
        subprocess.check_call([sys.executable, "-m", "venv", environment])
        subprocess.check_call([environment / "bin" / "pip", "install", "-q", source])
        yield str(environment / "bin" / "python")
