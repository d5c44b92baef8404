import os
from pathlib import Path

import pytest

os.environ["MPLBACKEND"] = "agg"


def pytest_collection_modifyitems(items):
    """SAX starts JAX's threads, after which a fork may hang. So its tests come last."""
    items.sort(key=lambda item: item.path.name == "test_components.py")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def root():
    return Path(__file__).resolve().parents[2]


@pytest.fixture
def gdsfactory():
    module = pytest.importorskip("gdsfactory")
    module.gpdk.PDK.activate()
    return module
