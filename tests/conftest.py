import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from sampling import scaled

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# Parallel test processes inherit a width, at which the commands would wrap their output.
os.environ.pop("COLUMNS", None)

ROOT = Path(__file__).parent.parent


def pytest_itemcollected(item):
    if getattr(item.module, "scaled", None) is scaled:
        item.add_marker("sampled")


@pytest.fixture(scope="session")
def examples():
    return ROOT / "examples"


@pytest.fixture(scope="session")
def shared():
    """The folder of public benchmark data beside the checkout, which is not part of it."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("needs the benchmark data")
    return folder
