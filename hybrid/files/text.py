"""From a file's bytes to its text, however it was saved."""

import codecs
import logging
from pathlib import Path

from formulations.errors import InputError

LARGEST_FILE = 100 * 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path) -> str:
    """With every line ending in a newline."""
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"cannot read it: {(error.strerror or str(error)).lower()}") from None
    if len(data) > LARGEST_FILE:
        raise InputError(f"the file is larger than {LARGEST_FILE // 2**20} MB")
    # A mark may be doubled, and an old editor may end the file with Ctrl-Z.
    text = _decode(data, path).lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise InputError("this is not a text file")
    if not text.strip():
        raise InputError("the file is empty")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes, path: Path) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    # Every format starts in ASCII, so UTF-16 with no mark shows in where the zero byte is.
    if not encoding and len(data) > 1 and (data[0] == 0) != (data[1] == 0):
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        if encoding:
            raise InputError(f"line {line}: not valid {encoding.removesuffix('-sig').upper()}") from None
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError:
        raise InputError(f"line {line}: not UTF-8, UTF-16 or Windows-1252 text; save the file as UTF-8") from None
    if "\x00" not in text:
        logging.getLogger("hybrid").warning(
            "%s: line %d is not UTF-8, so it was read as Windows-1252. If names look wrong, save it as UTF-8.",
            path,
            line,
        )
    return text
