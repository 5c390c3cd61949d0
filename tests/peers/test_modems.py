"""Two gateways, MQTT to MQTT, through real modem programs that hear each other.

The audio runs in real time, so a busy machine can spoil a character; the protocol must cope.
"""
import xmlrpc.client

from harness.common import LOOPBACK, wait_for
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


def test_what_is_queued_at_once_leaves_fldigi_one_by_one(lab):
    pair = lab.own(ModemPair("fldigi", lab.folder))
    a, _ = stations(lab, pair, {"type": "fldigi", "mode": "PSK500R", "carrier_hz": 1200,
                                "squelch": 50}, groups=["@CLUB"])
    for _ in range(4):
        a.publish("hf/announce", {})
    wait_for(lambda: len(a.endings("hf/announce")) == 4, 90)
    assert [each["status"] for each in a.endings("hf/announce")] == ["done"] * 4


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
