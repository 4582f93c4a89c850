"""From a file's bytes to its text, however it was saved."""

import codecs
import re
from pathlib import Path

from formulations.core.errors import Fault, InputError
from formulations.core.notices import notify

LARGEST_FILE = 100 * 2**20
MOST_ROWS = 250_000  # of a table or a text format

_NEWLINE = b"\n"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path, encoding: str | None = None) -> str:
    """A file's text, in whatever encoding it was saved, with every line ending in a newline."""
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"cannot read it: {(error.strerror or str(error)).lower()}") from None
    if len(data) > LARGEST_FILE:
        raise InputError(f"the file is larger than {LARGEST_FILE // 2**20} MB")
    # A mark may be doubled, and an old editor may end the file with Ctrl-Z.
    text = _decode(data, path, encoding).lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise InputError("this is not a text file")
    text = _unfenced(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"))
    if not text.strip():
        raise InputError("the file is empty")
    return text


def _unfenced(text: str) -> str:
    """Text pasted from Markdown, whose closing fence would pass for a name. Lines keep their numbers."""
    opening = re.match(r"(\s*)```[\w-]* *(?=\n)", text)
    if not opening or not (body := text.rstrip()).endswith("\n```"):
        return text
    return opening[1] + body[opening.end() :].removesuffix("```")


def _decode(data: bytes, path: Path, given: str | None) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), given)
    # Every format starts in ASCII, so UTF-16 with no mark shows in where the zero byte is.
    if not encoding and len(data) > 1 and (data[0] == 0) != (data[1] == 0):
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}; expected one such as cp1251") from None
    except UnicodeDecodeError as error:
        place = f"line {data.count(_NEWLINE, 0, error.start) + 1}"
    if encoding:
        raise InputError(Fault(place, f"not valid {encoding.removesuffix('-sig').upper()}"))
    text = data.decode("cp1252", errors="replace")
    if "\x00" in text:
        return text
    # Western text has few accents in a row. Other scripts have little else, and UTF-8 with a stray byte shows too.
    if "\ufffd" in text or re.search(rb"[\x80-\xff]{4}|[\xc2\xc3][\x80-\xbf]", data):
        raise InputError(
            Fault(place, "not UTF-8 or Windows-1252; save it as UTF-8, or name its code page with --encoding")
        )
    where = f"{path.name}, {place}" if path.suffix.lower() in (".csv", ".tsv") else place  # one of a folder's files
    notify(where, "this is not UTF-8, so the file was read as Windows-1252. If names look wrong, give --encoding.")
    return text
