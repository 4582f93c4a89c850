"""How large a tour the methods that hold it whole can take."""

from formulations.core.errors import InputError
from formulations.tour.indexed import IndexedTour


def require_size(tour: IndexedTour, most: int) -> None:
    """Refuse a tour that has more pairs of a task and an employee than this."""
    if tour.able.size > most:
        raise InputError(f"tasks x employees is {tour.able.size}, and only the method auto takes more than {most}")
