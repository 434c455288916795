import compileall
import gc
from pathlib import Path

import pytest


def pytest_configure(config):
    """Tests start hundreds of processes, which should not each have to compile birat."""
    if not hasattr(config, "workerinput"):
        for folder in ("birat", "cli", "migrations"):
            compileall.compile_dir(Path(__file__).parent / folder, quiet=2)


def pytest_collection_finish():
    """The libraries and the tests stay to the end, so no time is spent on collecting them."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    """No test or doctest may reach the published catalogue."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("BIRAT_DB", raising=False)
