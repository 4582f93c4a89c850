import math
import os
import subprocess

import pytest

from tests.support.paths import COMMAND

# Before the product is imported: a stray index in compiled code then stops the tests, and cannot pass by luck.
os.environ.setdefault("HYBRID_CHECK_BOUNDS", "1")


@pytest.fixture(scope="session", autouse=True)
def _compiled():
    from hybrid.kinds import all_libraries
    from hybrid.search.budget import Budget
    from hybrid.search.compiling import compile_within

    assert compile_within(all_libraries(), Budget(math.inf))


@pytest.fixture
def run(tmp_path):
    """The `hybrid` command, in an empty folder."""

    def command(*arguments, **environment):
        words, env = [*COMMAND, *map(str, arguments)], os.environ | environment
        done = subprocess.run(words, cwd=tmp_path, env=env, capture_output=True, text=True, check=False)
        assert "Traceback" not in done.stderr
        return done

    return command
