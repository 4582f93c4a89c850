"""Problems and results in files."""

from hybrid.files.reading import read, read_result
from hybrid.files.writing import write

__all__ = ["read", "read_result", "write"]
