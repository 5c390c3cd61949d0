"""Two gateways, MQTT to MQTT, through real modem programs that hear each other.

The audio runs in real time, so a busy machine can spoil a character; the protocol must cope.
"""
import json
import os
import socket
import time
import xmlrpc.client
from types import SimpleNamespace

import pytest
from harness.common import LOOPBACK, wait_for
from harness.doctor import symptom
from harness.gateway import hambridge
from harness.modems import ModemPair


def stations(lab, pair, modem, **options):
    broker = lab.broker().start()
    users = []
    for callsign, port in zip(["N0AAA", "N0BBB"], pair.ports):
        lab.gateway(broker, {"modem": {**modem, "port": port},
                             "hf": {"type": "saamfram", "link": "modem", **options}},
                    name=callsign, callsign=callsign).start()
        users.append(lab.client(broker, prefix=f"hambridge/{callsign}"))
        users[-1].health("hf", up=True)
    return users


def fldigi_of(lab, pair, station):
    return lab.enter_context(
        xmlrpc.client.ServerProxy(f"http://{LOOPBACK}:{pair.ports[station]}/RPC2"))


def silence(station):
    """fldigi's record of what it sent has what it heard too, such as a request for a cut form."""
    station.ask("host/inhibit", {"on": True})


def email(text, to="N0BBB"):
    return {"recipients": [to], "form": "EMAIL", "subject": "Hi", "values": {"message": text}}


def test_a_form_crosses_two_fldigi_through_a_fade(lab):
    pair = lab.own(ModemPair("fldigi", lab.folder))
    a, b = stations(lab, pair, {"type": "fldigi", "mode": "QPSK500", "carrier_hz": 1200,
                                "squelch": 50}, groups=["@CLUB"], fragment_size="30")
    values = {"incident_name": "River flood", "to": "Logistics", "from": "Shelter 4",
              "message": "Text stays text: ^r ^L <MYCALL> & [1] {2} ~/\n"
                         "Send 12 cots, drinking water and a generator by 1800Z. ^"}
    a.publish("hf/send", {"recipients": ["N0BBB"], "form": "ICS 213", "subject": "Cots",
                          "values": values})
    wait_for(lambda: any(max(each["fragments"]) >= 3 for each in b.all("hf/progress")), 60)
    pair.fade(True)
    with xmlrpc.client.ServerProxy(f"http://{LOOPBACK}:{pair.ports[0]}/RPC2") as sender:
        sent = bytearray()
        wait_for(lambda: sent.extend(sender.rxtx.get_data().data) or b"[F6," in sent)
        pair.fade(False)
        done = a.expect("hf/response/send", timeout=120, status="done")
        assert done["acked"] == ["N0BBB"]
        assert a.all("hf/notice", command="KCAN") and a.all("hf/progress", stage="resending")
        form, = b.all("hf/form")
        assert form["message_id"] == done["message_id"]
        assert values.items() <= form["values"].items()

        # An inhibit unkeys fldigi in the middle, and leaves nothing to go out later.
        silence(b)
        a.publish("hf/send", {"recipients": ["N0BBB"], "form": "EMAIL", "subject": "Long",
                              "values": {"message": "never " * 500}})
        wait_for(lambda: sender.main.get_trx_state() == "TX")
        a.ask("host/inhibit", {"on": True})
        wait_for(lambda: sender.main.get_trx_state() == "RX", timeout=15)
        a.ask("host/inhibit", {"on": False})
        wait_for(lambda: sender.main.get_trx_status() == "rx")
        sender.rxtx.get_data()
        assert a.ask("hf/announce", {})["status"] == "done"
        assert sender.rxtx.get_data().data.strip() == b"N0AAA: @CLUB SAAM N0AAA"


def test_three_forms_queued_at_once_leave_fldigi_one_by_one(lab):
    pair = lab.own(ModemPair("fldigi", lab.folder))
    a, b = stations(lab, pair, {"type": "fldigi", "mode": "PSK500R", "carrier_hz": 1200,
                                "squelch": 50}, groups=["@CLUB"])
    texts = ["one", "two", "three"]
    for text in texts:
        a.publish("hf/send", email(text, "@CLUB"))
    wait_for(lambda: len(a.endings("hf/send")) == 3, 150)
    assert [each["status"] for each in a.endings("hf/send")] == ["done"] * 3
    wait_for(lambda: len(a.all("host/transmitted")) == 6)
    logged = " ".join(each["content"] for each in a.all("host/transmitted"))
    assert fldigi_of(lab, pair, 0).rxtx.get_data().data.decode().split() == logged.split()
    assert [form["values"]["message"] for form in b.all("hf/form")] == texts


def test_what_the_operator_stops_in_fldigi_fails_and_never_goes_out_later(lab):
    pair = lab.own(ModemPair("fldigi", lab.folder))
    a, b = stations(lab, pair, {"type": "fldigi", "mode": "QPSK500", "carrier_hz": 1200,
                                "squelch": 50, "abort_pause": "3s"}, groups=["@CLUB"])
    sender = fldigi_of(lab, pair, 0)
    silence(b)
    a.publish("hf/send", email("never " * 500))
    b.expect("hf/progress", timeout=60)
    sender.main.abort()
    assert a.expect("hf/response/send", status="failed")["code"] == "aborted"
    a.health("modem", up=True, reason="operator has stopped")
    sender.rxtx.get_data()
    assert a.ask("hf/announce", {})["status"] == "done"
    assert sender.rxtx.get_data().data.strip() == b"N0AAA: @CLUB SAAM N0AAA"

    sender.main.rx_only()
    assert "receive only" in a.ask("hf/send", email("never"), timeout=90)["error"]
    sender.main.rx_tx()
    assert a.ask("hf/announce", {})["status"] == "done"
    assert sender.rxtx.get_data().data.strip() == b"N0AAA: @CLUB SAAM N0AAA"


def test_a_listener_follows_rsid_into_other_modes(lab):
    pair = lab.own(ModemPair("fldigi", lab.folder))
    a, b = stations(lab, pair, {"type": "fldigi", "mode": "QPSK500", "carrier_hz": 1200,
                                "squelch": 50, "rsid": True, "txid": True})
    for mode in ["PSK1000R", "PSK250RC3"]:
        tuned = a.ask("modem/set", {"mode": mode.lower()})
        assert tuned["mode"] == mode and abs(tuned["carrier_hz"] - 1200) < 50  # AFC moves it.
        done = a.ask("hf/send", email(mode), timeout=120)
        assert done["acked"] == ["N0BBB"]
        assert b.expect("hf/form", message_id=done["message_id"])["values"] == {"message": mode}
        b.health("modem", up=True, reason=mode)
    assert abs(a.ask("modem/set", {"carrier_hz": 2000})["carrier_hz"] - 2000) < 50
    assert abs(fldigi_of(lab, pair, 0).modem.get_carrier() - 2000) < 50
    assert "no such mode" in a.ask("modem/set", {"mode": "PSK7"})["error"]


@pytest.mark.skipif("FLDIGI_MODES" not in os.environ,
                    reason="slow modes take minutes each; list them in FLDIGI_MODES")
@pytest.mark.parametrize("mode", os.environ.get("FLDIGI_MODES", "none").split())
def test_a_form_is_acknowledged_in_a_slow_mode(lab, mode):
    a, b = stations(lab, lab.own(ModemPair("fldigi", lab.folder)), {
        "type": "fldigi", "mode": mode, "carrier_hz": 1500, "squelch": 15})
    assert a.ask("hf/send", email("ok"), timeout=400)["acked"] == ["N0BBB"]
    assert b.expect("hf/form")["values"] == {"message": "ok"}
    assert not a.all("hf/progress", stage="polling")


def test_a_short_form_crosses_two_js8call(lab):
    a, b = stations(lab, lab.own(ModemPair("js8call", lab.folder)), {"type": "js8call"})
    done = a.ask("hf/send", {"recipients": ["N0BBB"], "form": "EMAIL", "subject": "Hi",
                             "priority": "", "values": {"message": "ok <mycall>"}}, timeout=280)
    assert (done["acked"], done["transliterated"]) == (["N0BBB"], ["values.message"])
    form, = b.all("hf/form")
    assert (form["from"], form["message_id"]) == ("N0AAA", done["message_id"])
    assert form["values"] == {"message": "OK (MYCALL)"}
    b.expect("hf/notice", command="EOS")


def test_js8call_without_automatic_replies_names_the_setting(lab):
    pair = lab.own(ModemPair("js8call", lab.folder, MODEM_PAIR_JS8_A="AutoreplyOnAtStartup=false"))
    a, _ = stations(lab, pair, {"type": "js8call"})
    assert "AutoreplyOnAtStartup" in a.ask("hf/announce", {})["error"]
    a.health("modem", up=False, reason="AutoreplyOnAtStartup")


def test_an_inhibit_before_the_slot_keeps_js8call_silent_and_a_late_cancel_makes_no_loop(lab):
    slot = 15
    pair = lab.own(ModemPair("js8call", lab.folder, MODEM_PAIR_JS8_A="SubMode=0"))
    js8call, requests = lab.uplink(SimpleNamespace(port=pair.ports[0])), bytearray()
    js8call.hangs_up_on = requests.extend  # Which never says yes.
    a, = stations(lab, SimpleNamespace(ports=[js8call.port]), {"type": "js8call"})
    assert a.ask("modem/set", {"offset_hz": 1200})["offset_hz"] == 1200
    watcher = lab.enter_context(socket.create_connection((LOOPBACK, pair.ports[0]), timeout=60))
    # Too late to join this slot, so the next one is some seconds away.
    wait_for(lambda: 5 < time.time() % slot < 7)
    a.publish("hf/send", email("never"))
    a.expect("hf/progress", stage="sending")
    wait_for(lambda: time.time() % slot > 9)
    a.ask("host/inhibit", {"on": True})
    assert a.expect("hf/response/send", status="failed")["code"] == "inhibited"
    wait_for(lambda: 5 < time.time() % slot < 7)
    a.ask("host/inhibit", {"on": False})
    asked_at = time.time()
    a.publish("hf/send", {"id": "cancelled", **email("too late")})
    reports = map(json.loads, lab.enter_context(watcher.makefile()))
    keyings = (each for each in reports if each["type"] == "RIG.PTT")
    assert next(keyings)["params"]["UTC"] / 1000 > asked_at
    assert requests.count(b"TX.SEND_MESSAGE") == 1

    # This JS8Call goes on sending, and answers every attempt to clear its box.
    requests.clear()
    assert a.ask("host/cancel", {"id": "cancelled"})["was_keyed"]
    assert next(keyings)["value"] == "off"
    assert b"RIG.TX_HALT" in requests and requests.count(b"\n") < 30


@symptom("fldigi never sends")
def test_doctor_finds_fldigis_mode_and_a_busy_channel(lab):
    pair = lab.own(ModemPair("fldigi", lab.folder))
    modem = {"type": "fldigi", "mode": "PSK500R", "carrier_hz": 1200, "squelch": 50}
    idle = lab.gateway(lab.broker().start(), {"modem": {**modem, "port": pair.ports[0]}})
    assert "in PSK500R" in hambridge("doctor", "-c", idle.save()).stdout
    assert fldigi_of(lab, pair, 0).rxtx.get_data().data.strip() == b""
    a, _ = stations(lab, pair, modem)
    a.publish("hf/send", email("busy " * 300))
    wait_for(lambda: "Raise 'squelch'" in
             hambridge("doctor", "-c", lab.folder / "N0BBB.yaml").stdout)


def test_doctor_names_the_wrong_callsign_in_js8call(lab):
    pair = lab.own(ModemPair("js8call", lab.folder))
    gateway = lab.gateway(lab.broker().start(),
                          {"modem": {"type": "js8call", "port": pair.ports[0]}})
    ran = hambridge("doctor", "-c", gateway.save())
    assert ran.returncode == 1 and "(MyCall) is 'N0AAA'" in ran.stdout
