"""An answer as one HTML page that needs nothing else. Each kind has a module of its name, with a `plan_markup`."""

from hybrid.reports.pages.answers import page

__all__ = ["page"]
