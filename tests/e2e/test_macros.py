"""mmi with the sample libraries, on a pty and through civ."""
import shutil
import socket

import pytest
from harness.common import LOOPBACK, ROOT, free_port, wait_for
from harness.gateway import hambridge


@pytest.fixture
def kenwood(site, tmp_path):
    site.folder = shutil.copytree(ROOT / "config/macros/kenwood", tmp_path / "macros")
    site.port = free_port()
    del site.gateway.plugins["dv"]
    site.gateway.plugins["cat"] = {"type": "mmi", "link": "usb", "directory": "macros",
                                   "listen": str(site.port)}
    return site


def started(site):
    site.start()
    wait_for(lambda: site.radio.drain() == b"AI0;")
    return site


def on_port(site, *pieces):
    with socket.create_connection((LOOPBACK, site.port), 30) as client:
        for piece in pieces:
            client.sendall(piece)
        client.shutdown(socket.SHUT_WR)
        return client.makefile().read().splitlines()


def test_a_bad_macro_fails_check_and_itself_but_not_the_gateway(kenwood):
    (kenwood.folder / "MACRO/bad.mac").write_text("radcmd TX;\r\nSCAN\r\n", encoding="utf-16")
    ran = hambridge("check", "-c", kenwood.gateway.save())
    assert ran.returncode == 2 and "macros/MACRO/bad.mac:2: there is no command" in ran.stderr
    user = started(kenwood).user
    assert "MACRO/bad.mac:2" in user.ask("cat/run", {"macro": "BAD"})["error"]
    assert user.ask("cat/run", {"macro": "20m_usb"})["status"] == "done"
    wait_for(lambda: kenwood.radio.drain() == b"AI0;FA00014200000;MD2;")


def test_the_command_port_takes_requests_however_they_are_cut(kenwood):
    answers = on_port(started(kenwood), b"<<CMD:MMI", b" CMD>> radcmd A;\r\n<<CMD:MMI CMD>>oops\r",
                      b"<<CMD:MMI CMD>>hexradcmd 00 11")
    assert answers[::2] == ["OK:MMI CMD"] * 2
    assert answers[1].startswith("ERROR:MMI CMD:there is no command 'oops'")
    assert "must begin" in on_port(kenwood, b"POST / HTTP/1.1\n<<CMD:MMI CMD>>radcmd TX;\n")[0]
    assert "1024" in on_port(kenwood, b"<<CMD:MMI CMD>>radcmd " + b"x" * 1100)[0]
    assert on_port(kenwood, b"<<CMD:MMI CMD>>radcmd TX;\n") == ["OK:MMI CMD"]
    kenwood.gateway.stop()
    assert kenwood.radio.drain() == b"AI0;A;\x00\x11TX;RX;"


def test_the_command_port_lets_the_quietest_client_give_way_to_a_17th(lab, kenwood):
    started(kenwood)
    clients = [lab.enter_context(socket.create_connection((LOOPBACK, kenwood.port), 30))
               for _ in range(17)]
    kenwood.user.health("cat", too_many_clients=1)
    clients[16].sendall(b"<<CMD:MMI CMD>>radcmd RX;\n")
    assert clients[16].recv(99).startswith(b"OK") and clients[0].recv(99) == b""


def test_without_transmit_only_the_operators_files_run(kenwood):
    kenwood.gateway.config["station"]["transmit"] = False
    user = started(kenwood).user
    assert "transmitting is off" in on_port(kenwood, b"<<CMD:MMI CMD>>radcmd FA;\n")[0]
    assert user.ask("cat/ptt", {"on": True})["code"] == "transmit_disabled"
    assert user.ask("cat/run", {"macro": "40M_LSB.MAC"})["status"] == "done"
    wait_for(lambda: kenwood.radio.drain() == b"AI0;FA00007200000;MD1;")


def test_macros_and_civ_run_over_tcp(lab):
    broker = lab.broker().start()
    kenwood, icom = lab.network_radio().plug_in(), lab.network_radio().plug_in()
    user = lab.client(broker)
    lab.gateway(broker, {
        "one": dict(kenwood.transport), "two": dict(icom.transport),
        "cat": {"type": "mmi", "link": "one", "directory": str(ROOT / "config/macros/kenwood")},
        "rig": {"type": "civ", "link": "two"}}).start()
    wait_for(lambda: kenwood.drain() == b"AI0;")
    wait_for(lambda: icom.drain().startswith(bytes.fromhex("FEFE00E01900FD")))
    icom.say(bytes.fromhex("FEFEE094190094FD FEFE0094000040071400FD"))
    user.expect("rig/state", frequency_hz=14074000)


def test_macros_share_an_icom_with_civ(lab):
    broker = lab.broker().start()
    radio, user = lab.icom("lan"), lab.client(broker)
    gateway = lab.gateway(broker, {
        "lan": radio.transport, "rig": {"type": "civ", "link": "lan"},
        "cat": {"type": "mmi", "link": "rig.cat",
                "directory": str(ROOT / "config/macros/icom")}}).start()
    user.expect("rig/state", power=True)
    assert user.ask("cat/run", {"macro": "20m_usb"})["status"] == "done"
    assert user.ask("cat/run", {"macro": "data_on"})["status"] == "done"
    user.expect("rig/state", frequency_hz=14200000, mode="USB", data=True)
    for _ in range(2):
        assert user.ask("cat/ptt", {"on": False})["status"] == "done"
        assert not radio.keyed()
        assert user.ask("cat/ptt", {"on": True})["status"] == "done"
        assert radio.keyed()
    gateway.stop()
    assert not radio.keyed()


@pytest.mark.parametrize("closed_by", ["transmit_disabled", "inhibited"])
def test_no_file_keys_the_radio_while_the_gate_is_closed(kenwood, closed_by):
    kenwood.gateway.config["station"]["transmit"] = closed_by == "inhibited"
    (kenwood.folder / "MACRO/tune.mac").write_text("RADCMD MD3;\nRADCMD TX;\n")
    (kenwood.folder / "SHUTDOWN.DAT").write_text("RADCMD TX;\n")
    user = started(kenwood).user
    user.ask("host/inhibit", {"on": True})
    assert user.ask("cat/run", {"macro": "tune"})["code"] == closed_by
    kenwood.gateway.stop()
    assert kenwood.radio.drain() == b"AI0;"


def test_a_line_that_keys_in_another_way_than_the_folders_is_logged_and_stopped(kenwood):
    user = started(kenwood).user
    assert on_port(kenwood, b"<<CMD:MMI CMD>>RADCMD TX0;\n") == ["OK:MMI CMD"]
    user.ask("host/inhibit", {"on": True})
    wait_for(lambda: kenwood.radio.drain() == b"AI0;TX0;RX;")
    assert user.expect("host/transmitted", content="MMI RADCMD TX0;")["complete"] is False
