"""Where machine code is kept between runs."""

import atexit
import os
import shutil
import tempfile
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path


@cache
def cache_folder() -> Path:
    """`HYBRID_CACHE`, else the user's cache; if that cannot be written, a folder that lasts for this run."""
    folder = Path(os.environ.get("HYBRID_CACHE") or user_cache_path("hybrid"))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK) or any(folder.glob("*.o")):
            return folder
    except OSError:
        pass
    folder = Path(tempfile.mkdtemp(prefix="hybrid-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
