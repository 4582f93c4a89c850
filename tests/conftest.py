import math
import os

import pytest

# Before the product is imported: a stray index in compiled code then stops the tests, and cannot pass by luck.
os.environ.setdefault("HYBRID_CHECK_BOUNDS", "1")


@pytest.fixture(scope="session", autouse=True)
def _compiled():
    from hybrid.drivers.budget import Budget
    from hybrid.drivers.compiling import compile_within
    from hybrid.kinds import all_libraries

    assert compile_within(all_libraries(), Budget(math.inf))
