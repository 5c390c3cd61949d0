"""Real gateways at three places on the simulated channel: A hears B, and B hears C."""
import pytest
from harness.channel import FAST_HF, Channel
from harness.common import wait_for

FORM = {"recipients": ["N0CCC"], "form": "ICS 213", "subject": "Cots", "priority": "High",
        "values": {"message": "Send 12 cots to <Shelter> 4"}}


@pytest.fixture
def line(lab):
    class Line:
        broker = lab.broker().start()
        channel = lab.own(Channel(lab.folder, places=3))
        gateways = {}

        def start(self, callsign, place, more=None, **options):
            hf = {"type": "saamfram", "link": "air", **FAST_HF, "tries": 2, "retry_wait": "1s",
                  **options}
            self.gateways[callsign] = lab.gateway(
                self.broker, {"air": place, "hf": hf, **(more or {})}, name=callsign,
                callsign=callsign).start()
            user = lab.client(self.broker, prefix=f"hambridge/{callsign}")
            user.health("hf", up=True)
            return user

        def copy_and_kill(self, **options):
            relay = self.start("N0BBB", self.channel.places[1], relay=True, **options)
            author = self.start("N0AAA", self.channel.places[0])
            self.channel.await_stations(2)
            done = author.ask("hf/send", FORM)
            assert (done["acked"], done["unacked"]) == ([], ["N0CCC"])
            relay.expect("hf/notice", command="EOS")
            self.gateways["N0BBB"].kill()
            self.gateways["N0BBB"].start()
            relay.health("hf", up=True)
            return relay, done["message_id"]
    return Line()


def expect_once(line, relay, recipient, message_id):
    form = recipient.expect("hf/form", timeout=60, message_id=message_id, author="N0AAA")
    assert (form["from"], form["values"]["message"]) == ("N0BBB", FORM["values"]["message"])
    relay.expect("hf/delivered", message_id=message_id, recipient="N0CCC")
    recipient.expect("hf/notice", command="EOS")
    entry, = relay.ask("hf/list", {"box": "relay"})["messages"]
    assert entry["recipients"] == [{"callsign": "N0CCC", "status": "delivered"}]
    assert len(recipient.all("hf/form")) == len(line.channel.lines("N0BBB: @NET  BOS")) == 1
    assert not line.channel.lines("ACK N0BBB")
    assert recipient.ask("hf/get", {"message_id": message_id})["message"]["subject"] == "Cots"


def test_a_killed_relay_pushes_a_form_to_a_station_that_appears_later(line):
    relay, message_id = line.copy_and_kill(announcements=0)
    recipient = line.start("N0CCC", line.channel.places[2])
    line.channel.await_stations(4)
    recipient.ask("hf/announce", {})
    expect_once(line, relay, recipient, message_id)
    assert line.channel.lines("N0CCC RDY?") and not line.channel.lines("REQM")


def test_a_station_that_appears_later_pulls_a_form_from_a_killed_relay(line):
    relay, message_id = line.copy_and_kill(push=False, announce_wait="2s")
    recipient = line.start("N0CCC", line.channel.places[2])
    expect_once(line, relay, recipient, message_id)
    assert line.channel.lines("N0BBB REQM") and not line.channel.lines("RDY?")


def test_an_operator_pulls_by_id_and_deletes(line):
    relay, message_id = line.copy_and_kill(push=False, announcements=0)
    other = line.start("N0DDD", line.channel.places[2])
    line.channel.await_stations(4)
    assert "must be an id" in other.ask("hf/pull", {"message_id": "x EOS"})["error"]
    assert other.ask("hf/pull", {"message_id": message_id})["have_it"] is False
    other.expect("hf/form", message_id=message_id, for_us=False)
    assert not line.channel.lines("ACK N0DDD")
    assert relay.ask("hf/delete", {"message_id": message_id})["status"] == "done"
    assert relay.ask("hf/get", {"message_id": message_id})["code"] == "not_found"


def test_a_form_heard_in_js8_is_forwarded_on_another_instance(lab, line):
    js8 = lab.own(Channel(lab.folder))
    line.start("N0BBB", line.channel.places[1], relay=True, announcements=0, more={
        "air8": js8.transport, "js8": {"type": "saamfram", "link": "air8", "format": "js8"}})
    author = line.start("N0AAA", js8.transport, format="js8")
    recipient = line.start("N0CCC", line.channel.places[2])
    js8.await_stations(2)
    message_id = author.ask("hf/send", FORM)["message_id"]
    recipient.ask("hf/announce", {})
    form = recipient.expect("hf/form", message_id=message_id, author="N0AAA")
    assert form["values"]["message"] == "SEND 12 COTS TO (SHELTER) 4"
    wait_for(lambda: line.channel.lines("N0BBB ACK N0CCC"))
