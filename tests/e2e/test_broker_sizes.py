"""Messages that are too large, for the broker or for the gateway."""
import re
from pathlib import Path

from harness.scripted_broker import CONNECT

MIB = 1 << 20


def peak_mib(gateway):
    status = Path(f"/proc/{gateway.process.pid}/status").read_text()
    return int(re.search(r"VmHWM:\s+(\d+)", status)[1]) / 1024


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
