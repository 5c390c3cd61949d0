"""civ over icom-lan and serial, from MQTT, against the simulated radio."""
import signal
from types import SimpleNamespace

import pytest
from harness.common import TEST_PLUGINS, free_port, wait_for
from harness.gateway import hambridge


@pytest.fixture
def shack(lab):
    def make(kind="lan", *arguments, transmit=True, more=None, **options):
        broker = lab.broker().start()
        radio = lab.icom(kind, *arguments)
        plugins = {"link": radio.transport, "rig": {"type": "civ", "link": "link", **options}}
        made = SimpleNamespace(
            broker=broker, radio=radio, user=lab.client(broker),
            gateway=lab.gateway(broker, plugins | (more or {}), transmit=transmit))

        def start():
            made.gateway.start()
            made.user.expect("rig/state", power=True, ptt=False)
            return made
        made.start = start
        return made
    return make


@pytest.mark.parametrize("kind", ["lan", "pty"])
def test_state_is_retained_and_set_needs_no_transmit(lab, shack, kind):
    site = shack(kind, "--address", "42", "--scope", transmit=False).start()
    answer = site.user.ask("rig/set", {"frequency_hz": 7074000, "mode": "USB", "data": True})
    assert (answer["status"], answer["frequency_hz"], answer["data"]) == ("done", 7074000, True)
    site.user.expect("rig/state", frequency_hz=7074000, mode="USB")
    assert site.user.ask("rig/set", {"frequency_hz": 300000000})["code"] == "refused"
    assert site.user.ask("rig/ptt", {"on": True})["code"] == "transmit_disabled"
    assert site.user.ask("rig/raw", {"hex": "03"})["code"] == "transmit_disabled"
    assert site.user.ask("rig/ptt", {"on": False})["status"] == "done"
    assert "PTT on" not in site.radio.lines()
    latecomer = lab.client(site.broker)
    latecomer.expect("rig/state", frequency_hz=7074000)


def test_dv_text_makes_a_round_trip_over_the_lan(shack):
    site = shack("lan", "--interval", "1h",
                 more={"dv": {"type": "dvtext", "link": "rig.dv"}}).start()
    text = "Grüße from the shelter, in more than one chunk"
    assert site.user.send(text)["status"] == "done"
    site.radio.expect(f"TX N0CALL > CQCQCQ: {text}")
    site.user.expect("dv/text", text=f"Copied: {text}")


def test_ptt_is_logged_with_its_real_airtime_and_raw_works_meanwhile(shack):
    site = shack().start()
    assert site.user.ask("rig/ptt", {"on": True})["status"] == "done"
    assert site.user.ask("rig/raw", {"hex": "1C 00"})["hex"] == "1C 00 01"
    assert site.user.ask("rig/ptt", {"on": False})["status"] == "done"
    assert not site.radio.keyed()
    entry = site.user.expect("host/transmitted", content="PTT", asked_by="club", complete=True)
    assert entry["airtime_s"] < 100
    assert site.user.ask("rig/raw", {"hex": "19 00"})["hex"] == "19 00 A4"
    site.user.expect("host/transmitted", content="CI-V 19 00")


@pytest.mark.parametrize("kind", ["lan", "pty"])
@pytest.mark.parametrize("event", ["stop", "reload", "inhibit", "crash", "timeout"])
def test_ptt_is_released(shack, kind, event):
    site = shack(kind, "--stale-login", "1s",
                 ptt_timeout="1s" if event == "timeout" else "2m").start()
    assert site.user.ask("rig/ptt", {"on": True})["status"] == "done"
    site.radio.expect("PTT on")
    if event == "stop":
        site.gateway.stop()
    elif event == "reload":
        site.gateway.reload()
    elif event == "inhibit":
        site.user.ask("host/inhibit", {"on": True})
    elif event == "crash":
        site.gateway.kill()
        assert site.radio.keyed()
        site.gateway.config["station"]["transmit"] = False
        site.gateway.start()
    wait_for(lambda: not site.radio.keyed())
    if (event, kind) == ("stop", "lan"):
        assert site.radio.lines()[-2:] == ["PTT off", "The radio is free"]


def test_an_unkey_is_not_refused_for_its_id_or_its_age(shack):
    site = shack().start()
    assert site.user.ask("rig/ptt", {"on": True, "id": "ptt"})["status"] == "done"
    unkey = {"on": False, "id": "ptt", "expires": "1ms"}
    assert site.user.ask("rig/ptt", unkey)["status"] == "done"
    assert not site.radio.keyed()
    assert site.user.ask("rig/ptt", {"on": True, "id": "ptt"})["code"] == "duplicate"


def test_ptt_is_released_after_the_radio_was_out_of_reach(shack):
    site = shack("lan", "--stale-login", "1s").start()
    site.user.ask("rig/ptt", {"on": True})
    site.radio.process.send_signal(signal.SIGSTOP)
    try:
        site.user.health("link", up=False, reason="no answer")
        assert site.user.ask("rig/set", {"split": True})["code"] == "link_down"
    finally:
        site.radio.process.send_signal(signal.SIGCONT)
    wait_for(lambda: not site.radio.keyed())


def test_the_host_writes_the_unkey_of_a_plugin_that_fails(site):
    site.gateway.config["plugin_path"] = str(TEST_PLUGINS)
    site.gateway.plugins["dv"] = {"type": "faulty", "link": "usb"}
    site.start().user.health("usb", up=True)
    site.user.ask("dv/crash", {"where": "keyed"})
    wait_for(lambda: site.radio.drain() == b"RX;")


@pytest.mark.parametrize("arguments, reason", [
    (["--user", "op3rator", "--password", "other"], "wrong user name or password"),
    (["--user", "op3rator", "--password", "s3cr3t", "--busy"], "busy: it is in use by 'shack-pc'"),
    (["--loss", "1"], "no answer from 127.0.0.1")])
def test_health_gives_the_cause_and_never_the_credentials(shack, arguments, reason):
    site = shack("lan", *arguments)
    site.gateway.config["log_level"] = "debug"
    site.gateway.plugins["link"].update(user="op3rator", password="s3cr3t")
    site.gateway.start()
    site.user.health("rig", up=False, reason=reason)
    site.gateway.stop()
    shown = site.gateway.log() + str(site.user.by_topic)
    assert "s3cr3t" not in shown and "op3rator" not in shown


def test_a_second_radio_is_found_when_its_closed_port_opens(lab, shack):
    site = shack(more={"rig2": {"type": "civ", "link": "lan2"}})
    port = free_port()
    site.gateway.plugins["lan2"] = site.radio.transport | {"port": port}
    site.start().user.health("lan2", up=False, reason="no answer")
    lab.icom("lan", "--loss", "0.05", "--reorder", "0.05", port=port)
    site.user.expect("rig2/state", frequency_hz=145670000)
    site.user.health("link", up=True, connections=1)


def test_check_refuses_control_on_the_dv_link_and_hides_a_bad_password(shack):
    site = shack(more={"cat": {"type": "mmi", "link": "rig.dv", "directory": "."}})
    site.gateway.plugins["link"]["password"] = "s3cr3t-and-far-too-long"
    ran = hambridge("check", "-c", site.gateway.save())
    assert ran.returncode == 2 and "s3cr3t" not in ran.stderr
    assert "at most 16 characters" in ran.stderr and "'rig.dv' goes on the air" in ran.stderr


def test_decode_reads_a_capture():
    ran = hambridge("decode", "civ", input=bytes.fromhex("FEFE0094000040071400FD"), text=False)
    assert ran.returncode == 0 and b'"frequency_hz":14074000' in ran.stdout


def test_while_ptt_is_held_a_command_is_logged_and_its_id_carried_out_once(shack):
    site = shack("pty").start()
    site.user.ask("rig/ptt", {"on": True})
    for name, fields in [("rig/raw", {"hex": "0F 01"}), ("rig/ptt", {"on": True})]:
        assert site.user.ask(name, {"id": name, **fields})["status"] == "done"
        assert site.user.ask(name, {"id": name, **fields})["code"] == "duplicate"
        site.user.expect("host/transmitted", request_id=name)
    assert site.radio.keyed()


def test_a_voice_memory_is_stopped_by_an_inhibit_and_its_stop_is_never_refused(shack):
    site = shack("pty").start()
    assert site.user.ask("rig/raw", {"id": "once", "hex": "28 00 01"})["status"] == "done"
    site.user.expect("rig/state", ptt=True)
    site.user.ask("host/inhibit", {"on": True})
    wait_for(lambda: site.user.all("rig/state")[-1]["ptt"] is False)
    assert site.user.ask("rig/raw", {"id": "once", "hex": "28 00 00"})["status"] == "done"
