"""A gateway at its default settings, and the real Saam-Mail or HRRM, on a simulated channel."""
from types import SimpleNamespace

import pytest
from harness.air import Air
from harness.common import wait_for
from harness.saam_mail import Operator, folder_of

WORDS = "PLEASE RELAY TO THE EOC. SEND ONE EMT TO THE GYM"


def form(text, to="N0BBB", subject="Cots"):
    return {"recipients": [to], "form": "ICS 213", "subject": subject,
            "values": {"incident_name": "River flood", "message": text}}


@pytest.fixture(params=["saam_mail", "hrrm"])
def net(request, lab):
    program = request.param
    if not folder_of(program):
        pytest.skip(f"{program.upper()} does not name the program's folder")
    air, broker = lab.own(Air()), lab.broker().start()
    lab.callback(lambda: print(*air.log, sep="\n"))

    def gateway(callsign, **options):
        lab.gateway(broker, {"air": air.transport, "hf": {
            "type": "saamfram", "link": "air", "characters_per_second": air.rate, **options}},
            name=callsign, callsign=callsign).start()
        user = lab.client(broker, prefix=f"hambridge/{callsign}")
        user.health("hf", up=True)
        return user

    def operator(hearing):
        # Saam-Mail listens to one station only.
        return lab.own(Operator(program, "N0BBB", air, lab.folder / program,
                                connect_to=hearing if program == "saam_mail" else ""))
    return SimpleNamespace(air=air, gateway=gateway, operator=operator, is_hrrm=program == "hrrm")


def content_of(operator, message_id, box="inbox"):
    def whole():
        entry = operator.box(box).get(message_id, {})
        return entry.get("verified") == "Verified" and entry["content"]
    return wait_for(whole, 60, lambda: f"{message_id} among {operator.box(box)}")


def test_forms_queued_at_once_arrive_whole_and_are_acknowledged(net):
    user, operator = net.gateway("N0AAA"), net.operator("N0AAA")
    texts = [WORDS, "Two\nlines", "12 cots [folding]"]
    for number, text in enumerate(texts):
        user.publish("hf/send", {"id": str(number), **form(text, subject="N/A")})
    for number, text in enumerate(texts):
        done = user.expect("hf/response/send", timeout=120, id=str(number), status="done")
        assert done["acked"] == ["N0BBB"]
        is_flattened = net.is_hrrm and "\n" in text
        assert ("line breaks" in str(done.get("warnings"))) == is_flattened
        assert (text.replace("\n", " ") if is_flattened else text) in content_of(
            operator, done["message_id"])
        assert operator.box("inbox")[done["message_id"]]["subject"] == "N/A"


def test_what_they_miss_is_resent(net):
    user, operator = net.gateway("N0AAA", fragment_size="30"), net.operator("N0AAA")
    net.air.spoil(3, 4)
    done = user.ask("hf/send", form("Send 12 cots and drinking water to Shelter 4"), timeout=120)
    assert done["acked"] == ["N0BBB"] and net.air.said("KCAN")
    assert "Send 12 cots and drinking water to Shelter 4" in content_of(
        operator, done["message_id"])


def test_their_form_arrives_after_a_resend(net):
    user, operator = net.gateway("N0AAA"), net.operator("N0AAA")
    message_id = operator.compose("ICS 213", "N0AAA", "Cots", ["River flood", "Logistics"])
    net.air.spoil(3)
    operator.send(message_id)
    heard = user.expect("hf/form", timeout=90)
    assert (heard["message_id"], heard["author"], heard["subject"]) == (message_id, "N0BBB", "Cots")
    assert {"incident_name": "River flood", "to": "Logistics"}.items() <= heard["values"].items()
    user.expect("hf/notice", timeout=60, command="EOS")
    assert net.air.said("KCAN") and net.air.said("ACK N0AAA")


def test_the_request_resend_reaches_them_with_the_same_id(net):
    user = net.gateway("N0AAA", tries=1)
    first = user.ask("hf/send", form("Nobody is there yet"))
    assert first["unacked"] == ["N0BBB"]
    operator = net.operator("N0AAA")
    again = user.ask("hf/resend", {"message_id": first["message_id"]}, timeout=120)
    assert (again["message_id"], again["acked"]) == (first["message_id"], ["N0BBB"])
    assert "Nobody is there yet" in content_of(operator, first["message_id"])


def test_a_relay_pushes_to_them_and_learns_that_they_have_it(net):
    relay = net.gateway("N0RLY", relay=True, announcements=0)
    message_id = net.gateway("N0AAA", tries=1).ask("hf/send", form(WORDS))["message_id"]
    relay.expect("hf/notice", command="EOS")
    operator = net.operator("N0RLY")
    operator.send(operator.compose("ICS 213", "N0RLY", "Here", ["River flood"]))
    relay.expect("hf/delivered", timeout=180, message_id=message_id, recipient="N0BBB")
    assert WORDS in content_of(operator, message_id)


def test_we_pull_a_form_from_them(net):
    # Saam-Mail serves only its outbox, and HRRM only its relay box.
    operator = net.operator("N0AAA")
    if net.is_hrrm:
        author = net.gateway("N0CCC", tries=1, answer_queries=False)
        message_id = author.ask("hf/send", form("Cots", to="N0AAA"))["message_id"]
        content_of(operator, message_id, "relaybox")
        wait_for(lambda: net.air.said("EOS") and net.air.is_quiet())
    else:
        message_id = operator.compose("ICS 213", "N0AAA", "Cots", ["River flood"])
    user = net.gateway("N0AAA")
    user.ask("hf/pull", {"message_id": message_id, "from": "N0BBB"})
    heard = user.expect("hf/form", timeout=90, message_id=message_id)
    assert heard["values"]["incident_name"] == "River flood"
    assert len(net.air.said("REQM")) == 1


def test_they_see_our_pend_and_saam_mail_pulls_the_form(net):
    user = net.gateway("N0AAA", tries=1)
    message_id = user.ask("hf/send", form("Fetch me"))["message_id"]
    operator = net.operator("N0AAA")
    user.ask("hf/announce", {"pre_message": {"pend": message_id}})
    wait_for(lambda: message_id in operator.box("inbox") and net.air.is_quiet())
    if not net.is_hrrm:  # Its own REQM fails.
        assert operator.choose("table_inbox_messages", message_id)
        operator.click("btn_inbox_sendreqm")
        assert "Fetch me" in content_of(operator, message_id)
