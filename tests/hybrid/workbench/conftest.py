from contextlib import ExitStack, contextmanager

import pytest

from hybrid.workbench.params import Options
from hybrid.workbench.server import serving
from tests.support.workbench import PATIENCE, Client, saved, shop_data


@pytest.fixture
def shop_file(tmp_path):
    return saved(tmp_path / "shop.json", shop_data())


@pytest.fixture
def workbench_on(tmp_path):
    """A block in which a workbench runs. Each keeps its work in the same folder."""

    @contextmanager
    def running(path):
        options = Options(time_limit=PATIENCE, replan_limit=PATIENCE, threads=1, folder=tmp_path / "state")
        with serving(path, options) as served:
            client = Client(served.address)
            client.workbench = served.workbench
            yield client

    return running


@pytest.fixture
def serve(workbench_on):
    """Start a workbench that runs to the end of the test."""
    with ExitStack() as stack:
        yield lambda path: stack.enter_context(workbench_on(path))


@pytest.fixture
def shop(serve, shop_file):
    """A client of a workbench that has planned the tiny shop."""
    client = serve(shop_file)
    assert client.settled()["status"] == "optimal"
    return client
