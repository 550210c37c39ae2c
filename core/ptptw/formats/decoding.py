"""Bytes to text: the one place that knows about marks, code pages and line endings."""

import codecs
import re
import unicodedata

from ptptw.errors import InputError
from ptptw.model.checks import shown

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp1258", "cp874"]
_CODE_PAGES += ["cp932", "gb18030", "cp949", "cp950", "cp850", "mac_roman"]
_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,80}encoding=[\"']([\w.-]+)")
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_STRAY = re.compile("[\udc80-\udcff]")


def decode(data: bytes, encoding: str | None) -> tuple[str, str | None]:
    """The text, and the code page if that had to be guessed."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding) or _unmarked_utf16(data)
    guessed = None
    if encoding is None:
        _check_not_binary(data[:20_000].decode("latin-1"))
    try:
        if encoding and re.search("escape|idna|punycode", codecs.lookup(encoding).name):
            raise LookupError  # Python's own codecs, which no file is saved in
        text = data.decode(encoding or "utf-8")
    except (LookupError, TypeError):
        raise InputError(f"{shown(encoding)} is not the name of an encoding", field="encoding") from None
    except ValueError as error:
        if encoding:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(f"the text is not valid {encoding}", place=f"line {line}", field="encoding") from None
        declared = _DECLARED.match(data)
        if declared and not declared[1].lower().startswith(b"utf"):
            return decode(data, declared[1].decode())
        text, guessed = _guess(data)
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    _check_not_binary(text[:20_000])
    return text.replace("\0", "").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), guessed


def _check_not_binary(head: str) -> None:
    """A stray control character is let through: exports leave them."""
    if len(_CONTROLS.findall(head)) * 50 > len(head) or head.startswith(("%PDF", "\x89PNG", "\x1f\x8b")):
        raise InputError("this is a binary file, not text or a spreadsheet")


def _guess(data: bytes) -> tuple[str, str]:
    text = data.decode("utf-8", errors="surrogateescape")
    head = text[:1_000_000]
    stray = len(_STRAY.findall(head))
    if len(re.findall(r"[^\x00-\x7f]", head)) >= 2 * stray and not re.search("[\udc80-\udcff][^\x00-\x7f]", head):
        mended = text.translate({0xDC00 + b: bytes([b]).decode("cp1252", errors="replace") for b in range(128, 256)})
        return mended, "UTF-8 with a few letters of cp1252"
    code_page = _code_page(data)
    return data.decode(code_page, errors="replace"), code_page


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > min(len(data), 4096) / 8 and min(even, odd) * 10 < max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _code_page(data: bytes) -> str:
    """Detectors are unreliable on a few accents, so Western Europe wins wherever it reads as words."""
    sample = b"\n".join([line for line in data[:1_000_000].splitlines() if not line.isascii()][:500])[:50_000]
    if _reads_as_western(sample.decode("cp1252", errors="replace")):
        return "cp1252"
    words = b" ".join(word for word in re.split(rb"[,;\t\n\" ]", sample) if not word.isascii())
    # Short Cyrillic words also pass for Korean, but only Cyrillic gives them an orderly use of capitals.
    cyrillic = re.findall(r"[^\W\d]+", words.decode("cp1251", errors="replace"))
    orderly = [w for w in cyrillic if re.fullmatch("[А-ЯЁІЇЄ]?[а-яёіїє]+", w)]
    if len(orderly) >= 0.8 * len(cyrillic) and any(word.istitle() for word in orderly):
        return _best_of(words, ["cp1251", "cp1253"])
    return _best_of(words, _CODE_PAGES)


def _best_of(words: bytes, code_pages: list[str]) -> str:
    from charset_normalizer import from_bytes

    best = from_bytes(words, cp_isolation=code_pages).best()
    return best.encoding if best else "cp1252"


def _reads_as_western(text: str) -> bool:
    if "\ufffd" in text or re.search(r"[À-ÿ]{4}|[a-zß-ÿ][À-Þ][a-z]|[ðþÐÞýÝ]", text):
        return False
    inside_words = re.findall(r"(?<=[^\W\d])[^\x00-\x7fÀ-ÿ](?=[^\W\d])", text)
    return all(sign in "’´–—·\xa0œŒ" or unicodedata.category(sign) == "Cf" for sign in inside_words)
