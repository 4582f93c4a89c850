"""What the commands print and save, and the status that they exit with."""

import io
import logging
import os
import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from formulations.core.errors import InputError, plural
from formulations.core.notices import Notice
from hybrid.reports.layout import printable

if TYPE_CHECKING:
    from formulations.core.records import Problem
    from hybrid.files.writing import Storable
    from hybrid.results import Answer, Verdict

BROKEN_RULE = 1
NOT_COMPILED = 1  # only from `hybrid compile`
BAD_INPUT = 2
EXIT_BY_STATUS = {"optimal": 0, "feasible": 0, "infeasible": 3, "unknown": 4}

_WIDEST = 120


def write_any_text() -> None:
    """A name that the terminal's encoding lacks must not end a run."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def say(lines: Iterable[str], *, error: bool = False) -> None:
    """Print lines, with any control characters escaped."""
    stream = sys.stderr if error else sys.stdout
    stream.writelines(printable(line) + "\n" for line in lines)
    stream.flush()


class Notices(logging.Handler):
    """Prints the package's log on standard error."""

    def emit(self, record: logging.LogRecord) -> None:
        """Print one notice."""
        say([record.getMessage()], error=True)


def prepare(out: Path | None, *inputs: Path | None, formats: Sequence[str] | None = None) -> None:
    """Refuse now, and not after the search, a file that cannot or should not be written. By default it is a problem."""
    from hybrid.files.writing import FOR_PROBLEMS, require_possible

    if out:
        require_possible(out, formats or FOR_PROBLEMS)
        if out.exists() and any(path and path.exists() and out.samefile(path) for path in inputs):
            raise InputError("--out would overwrite the input", source=str(out))


def print_json(item: "Storable") -> None:
    """Print as JSON in ASCII, which any terminal passes on unchanged."""
    from hybrid.files.json_text import format_json

    say(format_json(item.to_dict(), ascii_only=True).split("\n"))


def deliver(answer: "Answer[Any] | Verdict", problem: "Problem[Any]", out: Path | None, *, as_json: bool) -> None:
    """Save first, in case the output is closed; print even if saving fails."""
    from hybrid.files import write

    try:
        if out:
            write(answer, out, problem=problem)
    finally:
        if as_json:
            print_json(answer)
        else:
            say(_text_of(answer, problem, min(shutil.get_terminal_size().columns, _WIDEST)))
            say(_notice_lines(answer.notices))
    if out and not as_json:
        say([f"Saved to {out}"])


def _notice_lines(notices: Sequence[Notice]) -> Iterator[str]:
    """Notices go to standard error as a file is read. They are repeated with an answer that goes elsewhere."""
    if not notices:
        return
    yield ""
    counted = f"{plural(len(notices), 'notice')} on how the input was read"
    if _has_one_destination():
        yield f"See above for {counted}; --strict makes a notice an error."
    else:
        yield f"{counted}; --strict makes a notice an error:"
        yield from (f"  {notice}" for notice in notices)


def _has_one_destination() -> bool:
    try:
        return os.path.sameopenfile(sys.stdout.fileno(), sys.stderr.fileno())
    except (OSError, ValueError):
        return False


def _text_of(answer: "Answer[Any] | Verdict", problem: "Problem[Any]", width: int) -> Iterable[str]:
    """An answer's lines for a terminal. The reports are loaded only here, so that `--json` need not wait for them."""
    from hybrid.explanations import Explanation
    from hybrid.reports import answers, explanations
    from hybrid.results import Comparison, Front, Verdict

    if isinstance(answer, Explanation):
        return explanations.explanation_lines(answer, problem)
    if isinstance(answer, Verdict):
        return answers.verdict_lines(problem, answer)
    if isinstance(answer, Front):
        return answers.front_lines(problem, answer)
    if isinstance(answer, Comparison):
        return answers.comparison_lines(problem, answer, width)
    return answers.result_lines(problem, answer, width)


def save_or_print(item: "Storable", out: Path | None, *, as_json: bool) -> None:
    """Write to `out`, or with none print as JSON."""
    from hybrid.files import write

    if out:
        write(item, out)
    if as_json or not out:
        print_json(item)
    else:
        say([f"Saved to {out}"])
