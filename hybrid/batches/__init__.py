"""Many problems, or one under a grid of options, on Dask."""

from hybrid.batches.running import batch
from hybrid.batches.summary import BatchRow

__all__ = ["BatchRow", "batch"]
