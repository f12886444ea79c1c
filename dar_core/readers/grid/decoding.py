"""From a file's bytes to its text."""

import codecs
import re

from ...basics.errors import DataError
from ..cells.vocabulary import meaning

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = (
    "cp1252 gb18030 cp932 cp949 cp950 cp1251 cp1250 cp1254 cp1253 euc_jp koi8_r cp850 mac_roman"
)
_OTHER_FORMATS = {
    b"\x1f\x8b": "compressed. Unpack it first",
    b"%PDF": "a PDF. Export the table as CSV or .xlsx",
}
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")


def decode(content: bytes) -> tuple[str, str]:
    """The text, and the code page where one had to be guessed."""
    for start, what in _OTHER_FORMATS.items():
        if content.startswith(start):
            raise DataError(f"The file is {what}.")
    guessed = ""
    if encoding := _wide_encoding(content):
        text = content.decode(encoding, "replace")
    else:
        try:
            # The decoder holds back a last character that was cut in half.
            text = codecs.getincrementaldecoder("utf-8")().decode(content)
        except UnicodeDecodeError:
            guessed = _code_page(content)
            text = content.removeprefix(codecs.BOM_UTF8).decode(guessed, "replace")
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    if control := _CONTROLS.search(text):
        if control.start() > 8 and len(_CONTROLS.findall(text[:100_000])) < text.count("\n") / 10:
            line = text.count("\n", 0, control.start()) + 1
            raise DataError(
                f"Line {line:,} has a control character (code {ord(control[0])}), so the file may be "
                "damaged. Remove it, or export the file again."
            )
        raise DataError("The file is not text, or it is damaged. Save it as CSV or .xlsx.")
    return text, guessed


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:4000]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > 0.6 * len(zeros):
            return encoding
    return None


def _code_page(content: bytes) -> str:
    """The one in which the headers make words that we know, or else the likeliest."""
    lines = [line[:2000] for line in content[:200_000].splitlines()[:-1] if not line.isascii()][:40]
    sample = b"\n".join(lines)
    known: dict[str, int] = {}
    for page in _CODE_PAGES.split():
        try:
            cells = set(re.split(r"[,;|\t\n]", sample.decode(page))[:200])
        except UnicodeDecodeError:
            continue
        meanings = [meaning(cell) for cell in cells if not cell.isascii()]
        known[page] = sum(
            bool(found.role) + (bool(found.role) and not found.rest) for found in meanings
        )
    if any(known.values()):
        return max(known, key=lambda page: known[page])
    if "cp1252" in known and not re.search(rb"[\xa1-\xff]{3}|\d\xa3\xa4|\xa3\xa4\d|\xa1\xea\d", sample):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=list(known)).best()
    return best.encoding if best else "cp1252"
