import pytest


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    """No test or doctest may reach the published catalogue."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("BIRAT_DB", raising=False)
