"""Each paper's main tables and plots, rebuilt through `hybrid.batch`: `python -m experiments.papers.NAME --quick`."""
