import os
from pathlib import Path

import pytest


def pytest_collection_modifyitems(items):
    """The slowest files go first, so that no worker is left with one at the end."""
    items.sort(key=lambda item: item.path.parent.name != "workflow")


@pytest.fixture(scope="session")
def data():
    folder = os.environ.get("PAIRSCAN_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("PAIRSCAN_DATA does not name the folder of real data")
    return Path(folder).resolve()


@pytest.fixture
def project(tmp_path):
    from running import Project

    return Project(tmp_path / "work")


@pytest.fixture
def server(monkeypatch):
    from serving import Server

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with Server() as running:
        yield running
