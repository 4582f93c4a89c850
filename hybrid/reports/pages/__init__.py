"""An answer as one HTML page that needs nothing else. Each kind has a module of its name, with a `plan_view`.

Another page can show the same: `fragments` gives the sections, `view_of(...).chart().to_dict()` the chart's data, and
`assets` the scripts and styles.
"""

from hybrid.reports.pages.answers import fragments, page
from hybrid.reports.pages.view import view_of

__all__ = ["fragments", "page", "view_of"]
