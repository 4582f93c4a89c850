import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "examples" / "joinery.json"
SHARED = ROOT.parent / "shared"
STORED = ROOT / "tests" / "stored" / "version-1"
COMMAND = [sys.executable, "-m", "hybrid"]

needs_shared = pytest.mark.skipif(
    not (SHARED / "reference.json").exists(), reason="no benchmark data beside the project"
)

_NAMES = {"shop": "joinery", "roster": "control-room", "workload": "test-lab", "tour": "clinic"}
EXAMPLES = {kind: ROOT / "examples" / f"{name}.json" for kind, name in _NAMES.items()}
