"""The one place where bytes from outside become text."""

import codecs
from contextlib import suppress
from pathlib import Path

from esot import limits
from esot.errors import InputError

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int = limits.FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            stated_size = path.stat().st_size
            # A pipe states no size, so what is read is measured too.
            content = file.read(limit + 1) if stated_size <= limit else b""
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
    check_bytes(path, max(stated_size, len(content)), limit)
    return content


def check_bytes(path: Path, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(f"{path}: larger than the limit of {limit // 2**20} MB.")


def decode(content: bytes) -> str:
    """Text with plain line ends and spaces, from any encoding that Windows or a spreadsheet saves."""
    text = _decode(content).lstrip("\ufeff").rstrip("\x1a")
    if "\r" in text:
        for line_end in ("\r\r\n", "\r\n", "\r"):
            text = text.replace(line_end, "\n")
    return text.replace("\xa0", " ")


def decode_start(content: bytes, size: int) -> str:
    """About the first ``size`` bytes as text. A UTF-8 letter cut in two would pass for another encoding."""
    while 0 < size < len(content) and content[size] & 0xC0 == 0x80:
        size -= 1
    return decode(content[:size])


def _decode(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding, errors="replace")
    head = content[:4000]
    if head.count(0) > len(head) // 4:
        is_little = head[1::2].count(0) > head[::2].count(0)
        return content.decode("utf-16-le" if is_little else "utf-16-be", errors="replace")
    with suppress(UnicodeDecodeError):
        return content.decode("utf-8")
    if _is_mostly_utf8(content):
        return content.decode("utf-8", errors="replace")
    # Detection is unreliable on a few accented letters, so the usual code page comes first.
    with suppress(UnicodeDecodeError):
        return content.decode("cp1252")
    from charset_normalizer import from_bytes

    guess = from_bytes(content).best()
    return str(guess) if guess else content.decode("latin-1")


def _is_mostly_utf8(content: bytes) -> bool:
    """One stray byte should not garble every accented letter. In a code page, few pairs pass for UTF-8."""
    text = content.decode("utf-8", errors="replace")
    strays = text.count("\ufffd")
    not_ascii = len(text) - len(text.encode("ascii", errors="ignore"))
    return not_ascii > 2 * strays


def read_text(path: Path, limit: int = limits.FILE_BYTES) -> str:
    return decode(read_bytes(path, limit))
