import math
import os
import signal
import subprocess

import pytest

from tests.support.paths import COMMAND

# Before the product is imported: a stray index in compiled code then stops the tests, and cannot pass by luck.
os.environ.setdefault("HYBRID_CHECK_BOUNDS", "1")

# A shell starts a background job with SIGINT ignored, and Python then leaves it so, here and in every child.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session", autouse=True)
def _compiled():
    from hybrid.kinds import all_libraries
    from hybrid.search.budget import Budget
    from hybrid.search.compiling import compile_within

    libraries = all_libraries()
    assert compile_within(libraries, Budget(math.inf)), "\n".join(str(each.error) for each in libraries if each.error)


@pytest.fixture
def run(tmp_path):
    """The `hybrid` command, in an empty folder."""

    def command(*arguments, **environment):
        words, env = [*COMMAND, *map(str, arguments)], os.environ | environment
        done = subprocess.run(words, cwd=tmp_path, env=env, capture_output=True, text=True, check=False)
        assert "Traceback" not in done.stderr
        return done

    return command
