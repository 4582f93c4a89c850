from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "examples" / "joinery.json"
SHARED = ROOT.parent / "shared"

needs_shared = pytest.mark.skipif(
    not (SHARED / "reference.json").exists(), reason="no benchmark data beside the project"
)

EXAMPLES = {"shop": EXAMPLE, "roster": ROOT / "examples" / "control-room.json"}
