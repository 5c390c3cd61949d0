"""SAAMFRAM between gateways, MQTT to MQTT, over the simulator's channel."""
import json
import socket
from types import SimpleNamespace

import pytest
from harness.channel import FAST_HF, Channel
from harness.common import LOOPBACK, ROOT, free_port, wait_for
from harness.gateway import hambridge

TEMPLATES = ROOT / "tests/data/shelter.tpl"
LOG = {"form": "ICS 214", "subject": "Day log", "priority": "high", "values": {
    "incident_name": "River flood", "name": "Zoë",
    "activity_log": [{"date_time": "06/15 14:30", "notable_activities": "Opened [north] door"},
                     ["06/15 15:00", "12 cots {used}\n~ok"]]}}


@pytest.fixture
def net(lab):
    def make(*callsigns, channel=(), silent=(), **options):
        broker = lab.broker().start()
        made = SimpleNamespace(channel=lab.own(Channel(lab.folder, *channel)), gateways={})
        for callsign in callsigns:
            hf = {"type": "saamfram", "link": "air", "groups": ["@CLUB"], **FAST_HF, **options}
            made.gateways[callsign] = lab.gateway(
                broker, {"air": made.channel.transport, "hf": hf},
                name=callsign, callsign=callsign, transmit=callsign not in silent).start()
            user = lab.client(broker, prefix=f"hambridge/{callsign}")
            user.health("hf", up=True)
            setattr(made, callsign, user)
        made.channel.await_stations(len(callsigns))
        return made
    return make


@pytest.mark.parametrize("format", ["general", "js8"])
def test_a_form_reaches_a_group_through_a_fade(net, format):
    made = net("N0CALL", "N0AAA", "N0BBB", "N0ZZZ", silent=["N0ZZZ"], format=format,
               channel=["--first-fade", "130"], fragment_size="30")
    done = made.N0CALL.ask("hf/send", {"recipients": ["N0AAA", "N0BBB"], **LOG})
    assert (done["acked"], done["unacked"]) == (["N0AAA", "N0BBB"], [])
    assert done["transliterated"] == ["values.name"]
    assert len(made.channel.lines("KCAN")) == 1 and not made.channel.lines("COLLISION")
    as_heard = str.upper if format == "js8" else str
    for user in made.N0AAA, made.N0BBB, made.N0ZZZ:
        form = user.expect("hf/form", message_id=done["message_id"])
        assert (form["from"], form["author"]) == ("N0CALL", "N0CALL")
        assert form["for_us"] == (user is not made.N0ZZZ)
        assert form["values"]["name"] == as_heard("Zoe")
        assert form["values"]["activity_log"][1] == {
            "date_time": "06/15 15:00", "notable_activities": as_heard("12 cots {used}\n~ok")}
        assert len(user.all("hf/form")) == 1
    assert [each["stage"] for each in made.N0CALL.all("hf/progress", direction="out")] == [
        "sending", "resending", "polling", "closing", "done"]
    assert made.N0AAA.all("hf/progress", direction="in")


def test_not_even_an_ack_is_sent_while_transmit_is_off(net):
    made = net("N0CALL", "N0AAA", silent=["N0AAA"], tries=2)
    done = made.N0CALL.ask("hf/send", {"recipients": ["N0AAA"], **LOG})
    assert (done["status"], done["unacked"]) == ("done", ["N0AAA"])
    made.N0AAA.expect("hf/form")
    assert "bytes_out" not in made.N0AAA.health("air", bytes_in=sum(
        len(each["content"]) for each in made.N0CALL.all("host/transmitted")))["counters"]


def test_a_killed_sender_resumes_with_those_still_unacknowledged(net):
    made = net("N0CALL", "N0AAA", "N0BBB", tries=50)
    made.gateways["N0BBB"].stop()
    made.N0CALL.publish("hf/send", {"recipients": ["N0AAA", "N0BBB"], "id": "log", **LOG})
    wait_for(lambda: made.channel.lines("N0BBB ACK?"))
    made.gateways["N0CALL"].kill()
    made.gateways["N0BBB"].start()
    made.gateways["N0CALL"].start()
    done = made.N0CALL.expect("hf/response/send", timeout=90, id="log", status="done")
    assert done["acked"] == ["N0AAA", "N0BBB"] and not made.channel.lines("N0AAA ACK?")
    for user in made.N0AAA, made.N0BBB:
        assert [form["message_id"] for form in user.all("hf/form")] == [done["message_id"]]
    assert made.N0CALL.ask("hf/send", {"recipients": ["N0AAA"], "id": "log", **LOG})[
        "code"] == "duplicate"


def test_a_form_is_on_disk_before_its_ack(lab):
    broker, radio = lab.broker().start(), lab.network_radio().plug_in()
    uplink, user = lab.uplink(broker), lab.client(broker)
    uplink.cut()
    gateway = lab.gateway(uplink, {"air": radio.transport, "hf": {
        "type": "saamfram", "link": "air", "turnaround": "0s"}}).start()
    wire = b" N0AAA: @NET  BOS " + FRAGMENT + b"EOM N0AAA "
    radio.say(wire)
    wait_for(radio.drain)
    gateway.kill()
    uplink.restore()
    gateway.start()
    user.expect("hf/form", subject="Hi")
    wait_for(lambda: radio.connections == 2)
    radio.say(wire)
    wait_for(lambda: radio.drain() == b"N0AAA ACK N0CALL " * 2)
    user.health("hf", forms_repeated=1)
    assert len(user.all("hf/form")) == 1


@pytest.mark.parametrize("how, request_body, code", [
    ("hf/abort", {}, "aborted"), ("host/inhibit", {"on": True}, "inhibited")])
def test_a_session_can_be_stopped(net, how, request_body, code):
    made = net("N0CALL", tries=50)
    made.N0CALL.publish("hf/send", {"recipients": ["N0AAA"], "id": "log", **LOG})
    wait_for(lambda: made.channel.lines("ACK?"))
    made.N0CALL.ask(how, request_body)
    assert made.N0CALL.expect("hf/response/send", status="failed")["code"] == code
    made.N0CALL.ask("host/inhibit", {"on": False})
    assert made.N0CALL.ask("hf/announce", {})["status"] == "done"
    wait_for(lambda: made.channel.lines("SAAM"))
    assert len(made.channel.lines("ABORT")) == len(made.channel.lines("EOS")) == (code == "aborted")


def test_a_form_that_cannot_be_sent_fails_before_keying(net):
    made = net("N0CALL", characters_per_second=1)
    for values, cause in [({"mesage": "x"}, "values.mesage"), ({"message": "画"}, "values.message"),
                          ({"message": "x" * 500}, "longest_transmission is 3m; the form's "
                                                   "largest field is 'values.message'")]:
        answer = made.N0CALL.ask("hf/send", {"recipients": ["N0AAA"], "form": "EMAIL",
                                             "subject": "", "values": values})
        assert cause in answer["error"] and answer["keyed"] is False
    assert not made.channel.lines("N0CALL")


def test_a_group_answers_a_query(net):
    made = net("N0CALL", "N0AAA")
    made.N0CALL.ask("hf/query", {})
    made.N0CALL.expect("hf/notice", command="SAAM", **{"from": "N0AAA", "to": "@CLUB"})


def test_the_operators_own_form_is_listed_sent_and_labelled(net):
    made = net("N0CALL", "N0AAA", templates=[str(TEMPLATES.parent)])
    assert len(made.N0CALL.ask("hf/forms", {})["forms"]) == 18
    slots = made.N0CALL.ask("hf/forms", {"form": "shelter"})["forms"][0]["slots"]
    values = {"location": "School", "number_or_persons": "14",
              "order": [{"qty": "12", "item_description": "cots"}]}
    assert [slot["key"] for slot in slots] == list(values)
    made.N0CALL.ask("hf/send", {"recipients": ["N0AAA"], "form": "Shelter", "subject": "Now",
                                "values": values})
    assert made.N0AAA.expect("hf/form", form="SHELTER")["values"] == values


def test_check_reads_the_templates_however_they_were_saved(tmp_path):
    (tmp_path / "a.yaml").write_text(
        "station: {callsign: N0CALL}\nplugins:\n  air: {type: tcp, port: 1}\n"
        "  hf: {type: saamfram, link: air, templates: own.tpl}\n")
    text = TEMPLATES.read_text()
    for saved, complaint in [(text.replace("\n", "\r\n").encode("utf-16"), ""),
                             (text.replace('"L3,42"', "42").encode(), "own.tpl: form 'SHELTER'")]:
        (tmp_path / "own.tpl").write_bytes(saved)
        ran = hambridge("check", "-c", tmp_path / "a.yaml")
        assert ran.returncode == (2 if complaint else 0) and complaint in ran.stderr


@pytest.mark.parametrize("options, capture", [
    ([], lambda: b"noise N0AAA: @NET  BOS " + FRAGMENT),
    (["--set", "format=js8"], lambda: b"N0AAA: @NET  BOS [0%s[1%s/E" % (
        BODY.upper(), crc(BODY.upper(), 20, 0xC1ACF)))])
def test_decode_takes_the_end_of_input_for_the_end_of_the_transmission(options, capture):
    ran = hambridge("decode", "saamfram", *options, input=capture(), text=False)
    form, = map(json.loads, ran.stdout.splitlines())
    assert (form["from"], form["values"]["message"].lower()) == ("N0AAA", "hello")


def test_a_port_that_is_not_fldigis_gets_one_harmless_request(lab):
    broker = lab.broker().start()
    user = lab.client(broker)
    with socket.create_server((LOOPBACK, free_port())) as raw:
        raw.settimeout(30)
        lab.gateway(broker, {"modem": {"type": "fldigi", "port": raw.getsockname()[1],
                                       "timeout": "200ms"}}).start()
        with raw.accept()[0] as peer:
            user.health("modem", up=False, reason="is not tried again")
            assert peer.makefile("rb").read().count(b"<methodName>fldigi.name</") == 1


@pytest.mark.parametrize("modem, setting", [("fldigi", "'port'"), ("js8call", "TCPEnabled")])
def test_an_absent_modem_program_names_the_setting(lab, modem, setting):
    broker = lab.broker().start()
    lab.gateway(broker, {"modem": {"type": modem, "port": free_port()}}).start()
    lab.client(broker).health("modem", up=False, reason=setting)


def crc(data, width, polynomial):
    """Bit by bit, and without any of the product's code."""
    value = 0
    for bit in "".join(f"{byte:08b}" for byte in data):
        value = (value << 1) % (1 << width) ^ (polynomial if value >> width - 1 != int(bit) else 0)
    return bytes(b"0123456789ABCDEFGHIJKLMNOPQRSTUV"[value >> shift & 31]
                 for shift in range(width - 5, -1, -5))


BODY = b"{DATA~24dab12_6052340~N0CALL~~200~Hi~EMAIL~1.3~Hello}"
SUMMED = BODY + crc(BODY, 20, 0xC1ACF)
FRAGMENT = b"[F1,1]%s[%s]" % (SUMMED, crc(SUMMED, 10, 0x247))


def test_a_cancelled_form_gives_way_to_the_next_and_can_be_sent_again(net):
    made = net("N0CALL", "N0AAA", tries=50)
    user = made.N0CALL
    user.publish("hf/send", {"recipients": ["N0ZZZ"], "id": "log", **LOG})
    user.publish("hf/send", {"recipients": ["@CLUB"], "id": "next", **LOG})
    progress = user.expect("hf/progress", request_id="log", stage="polling")
    cancelled = user.ask("host/cancel", {"id": "log"})
    assert (cancelled["instance"], cancelled["request"], cancelled["was_keyed"]) == (
        "hf", "send", True)
    assert user.expect("hf/response/send", id="log", status="failed")["code"] == "cancelled"
    user.expect("hf/response/send", id="next", status="done")
    assert user.ask("host/cancel", {"id": "log"})["code"] == "not_found"
    user.publish("hf/resend", {"message_id": progress["message_id"]})
    wait_for(lambda: len(user.all("hf/progress", stage="sending",
                                  message_id=progress["message_id"])) == 2)
