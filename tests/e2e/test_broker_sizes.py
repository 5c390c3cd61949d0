"""Messages that are too large, for the broker or for the gateway."""
import re
from pathlib import Path

import pytest
from harness.radio import frame
from harness.scripted_broker import CONNECT

MIB = 1 << 20


def peak_mib(gateway):
    status = Path(f"/proc/{gateway.process.pid}/status").read_text()
    return int(re.search(r"VmHWM:\s+(\d+)", status)[1]) / 1024


def test_an_event_over_the_brokers_size_limit_does_not_block_the_rest(lab):
    broker = lab.broker("allow_anonymous true\nmax_packet_size 1000").start()
    radio, user = lab.network_radio().plug_in(), lab.client(broker)
    lab.dv_gateway(broker, radio).start()
    radio.say(frame("x" * 2000) + frame("small"))
    user.health("club", too_large_for_broker=1, connections=1, backlog=0)
    assert user.texts() == ["small"]


@pytest.mark.parametrize("limit, protocol, cause", [
    ("message_size_limit", "5", "packet too large"),
    ("max_packet_size", "3.1.1", "it hangs up on a message of that size"),
])
def test_a_limit_that_is_not_announced_costs_only_the_events_over_it(lab, limit, protocol, cause):
    broker = lab.broker(f"allow_anonymous true\n{limit} 2048").start()
    radio, user = lab.network_radio().plug_in(), lab.client(broker)
    gateway = lab.dv_gateway(broker, radio, version=protocol).start()
    user.health("club", up=True)
    texts = [*"abc", "x" * 3000, "d" * 1500, "y" * 2500, *"efg"]
    radio.say(b"".join(map(frame, texts)))
    health = user.health("club", up=True, too_large_for_broker=2, backlog=0)
    user.expect("dv/text", text="g")
    assert list(dict.fromkeys(user.texts())) == [text for text in texts if len(text) < 2000]
    assert "client id" not in health["reason"] + gateway.log()
    kept = gateway.query("SELECT id FROM records WHERE fields LIKE '%xxx%'")
    assert f"set aside '{kept}' on hambridge/N0CALL/dv/text" in gateway.log()
    assert cause in gateway.log()


@pytest.mark.parametrize("version", ["3.1.1", "aedes"], indirect=True)
@pytest.mark.parametrize("denied", [b"N0CALL/dv/text", b"N0CALL/dv/text|marker..\\{\\}"])
def test_a_hang_up_that_is_not_for_size_loses_nothing_and_names_the_topic(site, version, denied):
    site.uplink.hangs_up_on = lambda data: re.search(denied, data, re.S)
    site.start().radio.hear("x" * 3000)
    site.gateway.expect_log("the broker hangs up whenever hambridge/N0CALL/dv/text is published")
    site.uplink.hangs_up_on = lambda _data: False
    site.user.expect("dv/text", text="x" * 3000)
    assert "too_large_for_broker" not in site.user.health("club", up=True, backlog=0)["counters"]


def test_a_maximum_packet_size_is_announced(played):
    broker, _, gateway = played
    gateway.start()
    broker.accept()
    assert b"\x27" + MIB.to_bytes(4, "big") in broker.expect(CONNECT)


def test_a_huge_request_is_never_held_and_the_next_is_answered(site, version):
    site.start().user.health("club", up=True)
    site.user.paho.unsubscribe("#")
    site.user.paho.subscribe("hambridge/N0CALL/+/response/+", 1)
    before = peak_mib(site.gateway)
    site.user.publish("dv/send", b'{"text": "%s"}' % (b"a" * 100 * MIB))
    assert site.user.ask("host/inhibit", {"on": True})["inhibited"]
    assert peak_mib(site.gateway) - before < 25
    # An MQTT 5 broker keeps it to itself.
    assert [each["code"] for each in site.user.responses("dv/send")] == (
        [] if version == "5" else ["too_large"])
