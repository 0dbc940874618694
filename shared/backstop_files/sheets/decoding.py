"""From a file's bytes to its text."""

import codecs
import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

from backstop.failures import Unusable
from backstop_files.limits import LARGEST_FILE, check_size

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = [*(f"cp{page}" for page in range(1250, 1259)), "cp932", "gbk", "cp949", "cp950", "cp874"]
_FOREIGN_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*")
_WESTERN_LETTERS = "àáâãäåæçèéêëíîïñóôõöøùúûüßœ"
_WESTERN_MARKS = re.compile("[\u00a0\u2018\u2019“”\u2013—…•«»®™©°§·]|^[€£¥]|[€£¥ºª]$")
_SAMPLED_WORDS = 2000


class UnknownEncoding(ValueError):
    """`advice` holds likely encodings, each with the first doubtful word as it would read."""

    def __init__(self, line: int, cause: str, advice: dict[str, str]) -> None:
        super().__init__(cause)
        self.line, self.advice = line, advice


def read_bytes(path: Path, limit: int = LARGEST_FILE) -> bytes:
    try:
        check_size(path, path.stat().st_size, limit)
        with path.open("rb") as file:
            # A pipe has no size to check first.
            content = file.read() if path.is_file() else file.read(limit + 1)
    except (OSError, ValueError) as error:
        raise Unusable(f"{path}: {getattr(error, 'strerror', error)}") from None
    check_size(path, len(content), limit)
    return content


class Decoded(NamedTuple):
    """`guess` says which code page was inferred, if one was, with a word as it reads in it."""

    text: str
    guess: str | None


def decode(content: bytes, encoding: str | None = None) -> Decoded:
    """Accents are composed, and every line ending becomes a newline."""
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    known = marked or encoding or _unmarked_utf16(content)
    guess = None
    try:
        text = content.decode(known or "utf-8")
    except UnicodeError as error:
        before = content[: getattr(error, "start", 0)].decode(known or "utf-8", "ignore")
        line = len(f"{before}.".splitlines())
        if known:
            raise UnknownEncoding(line, f"this is not {known} text", {}) from None
        text = content.decode(page := _code_page(content, line))
        guess = f"{page}, as in {_first_foreign_word(text)}"
    text = unicodedata.normalize("NFC", text).lstrip("\ufeff")
    return Decoded(text.replace("\r\n", "\n").replace("\r", "\n"), guess)


def _unmarked_utf16(content: bytes) -> str | None:
    start = content[:400]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) <= len(start) // 4:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _code_page(content: bytes, line: int) -> str:
    words = list(dict.fromkeys(_FOREIGN_WORD.findall(content)))[:_SAMPLED_WORDS]
    usable = [page for page in _CODE_PAGES if "\ufffd" not in content.decode(page, "replace")]
    if "cp1252" in usable and all(_is_western(word.decode("cp1252")) for word in words):
        return "cp1252"
    if any(_is_western(word.decode("utf-8", "replace")) for word in words):
        raise UnknownEncoding(line, "the file mixes UTF-8 with another encoding", {})
    import charset_normalizer  # Slow to import, and seldom needed.

    guesses = list(charset_normalizer.from_bytes(b" ".join(words), cp_isolation=usable)) if usable else []
    fluent = sorted((guess.coherence, guess.encoding) for guess in guesses if guess.chaos < 0.05)[::-1]
    if sum(map(len, words)) >= 40 and fluent and fluent[0][0] - max([0.2, *(c for c, _ in fluent[1:])]) >= 0.2:
        return fluent[0][1]
    likely = [guess.encoding for guess in guesses] or usable
    advice = {page: _first_foreign_word(content.decode(page, "replace")) for page in likely[:5]}
    raise UnknownEncoding(line, "the text is not UTF-8, and its code page is not certain", advice)


def _first_foreign_word(text: str) -> str:
    return next((word[:40] for word in re.split(r'[ \t\r\n,;"]', text) if not word.isascii()), "")


def _is_western(word: str) -> bool:
    """Other alphabets, taken for Western text, come out as runs of accents or as symbols inside words."""
    for part in _WESTERN_MARKS.split(word):
        accents = [letter for letter in part if not letter.isascii()]
        if any(letter.lower() not in _WESTERN_LETTERS for letter in accents):
            return False
        if len(accents) > max(1, (len(part) + 1) * 0.55) or re.search(r"[^\x00-\x7f]{3}|[a-z][À-Þ]", part):
            return False
    return True
