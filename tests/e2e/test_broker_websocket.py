"""MQTT in a WebSocket."""
import base64
import hashlib
import re

import pytest
from harness.common import LOOPBACK, free_port, wait_for
from harness.gateway import hambridge
from harness.radio import frame
from harness.scripted_broker import packet

WEBSOCKETS = "protocol websockets\nsocket_domain ipv4"
SEND = b"hambridge/N0CALL/dv/request/send"


def bridges_both_ways(user, radio):
    texts = [f"{number} " + "x" * (number * 37 % 3000) for number in range(300)]
    radio.say(b"".join(map(frame, texts)))
    user.expect("dv/text", text=texts[-1])
    assert user.texts() == texts
    assert user.ask("dv/send", b'{"text": "back"%s}' % (b" " * 200_000))["status"] == "done"
    assert radio.texts() == ["back"]


@pytest.mark.parametrize("version", ["5", "3.1.1"])
def test_mosquitto_is_reached_by_ws(lab, version):
    port = free_port()
    broker = lab.broker(f"allow_anonymous true\nlistener {port} {LOOPBACK}\n{WEBSOCKETS}").start()
    radio, user = lab.network_radio().plug_in(), lab.client(broker)
    gateway = lab.dv_gateway(broker, radio, version=version)
    gateway.plugins["club"]["broker"] = f"ws://{LOOPBACK}:{port}"
    gateway.start()
    user.health("club", up=True, reason=f"ws://{LOOPBACK}:{port}/mqtt")
    bridges_both_ways(user, radio)


@pytest.mark.parametrize("served, authority, complaint", [
    ("localhost", "ca", None),
    ("other", "ca", "issued for the host name 'localhost'"),
    ("localhost", "stranger", "certificate verify failed"),
])
def test_wss_checks_the_certificate(lab, certificates, served, authority, complaint):
    broker, port = lab.secured_broker(certificates, served, WEBSOCKETS)
    radio, user = lab.network_radio().plug_in(), lab.client(broker)
    gateway = lab.dv_gateway(broker, radio, ca_file=f"{certificates}/{authority}.crt")
    gateway.plugins["club"]["broker"] = f"wss://localhost:{port}/mqtt"
    gateway.start()
    if complaint:
        gateway.expect_log(complaint)
        gateway.stop()
        assert not user.messages
    else:
        bridges_both_ways(user, radio)


def test_the_path_counts_and_what_follows_it_is_never_shown(lab):
    broker = lab.aedes().start()
    radio, user = lab.network_radio().plug_in(), lab.client(broker)
    gateway = lab.dv_gateway(broker, radio)
    bridge = gateway.plugins["club"]
    bridge["broker"] = f"ws://{LOOPBACK}:{broker.websocket_port}/mqtt?token=sesame"
    gateway.start().expect_log("refused the WebSocket with HTTP status 400; check the path")
    bridge["broker"] = f"ws://{LOOPBACK}:{broker.port}"
    gateway.reload()
    gateway.expect_log("does not answer as a WebSocket; check the port")
    bridge["broker"] = f"ws://{LOOPBACK}:{broker.websocket_port}/club/mqtt?token=sesame"
    gateway.reload()
    bridges_both_ways(user, radio)
    assert "sesame" not in gateway.log() + str(user.by_topic)


@pytest.mark.parametrize("url, complaint", [
    ("ws://club.example.org/a b", "a space as %20"),
    ("mqtt://club.example.org/mqtt", "only ws:// and wss:// take a path"),
    ("wss://me:secret@club.example.org/mqtt", "'user' and 'password'"),
    ("http://club.example.org", "ws://"),
])
def test_a_bad_address_is_explained(lab, url, complaint):
    gateway = lab.dv_gateway(lab.broker(), lab.network_radio())
    gateway.plugins["club"]["broker"] = url
    checked = hambridge("check", "-c", gateway.save())
    assert checked.returncode == 2 and complaint in checked.stderr


def in_frame(data):
    return b"\x82\x7e" + len(data).to_bytes(2, "big") + data if len(data) > 125 else (
        bytes([0x82, len(data)]) + data)


def test_packets_may_share_a_frame_and_a_frame_may_be_cut_off(played):
    """Paho's own WebSocket holds the second packet back, and never connects again after the cut."""
    broker, radio, gateway = played
    gateway.plugins["club"].update(broker=f"ws://{LOOPBACK}:{broker.port}", version="3.1.1",
                                   keep_alive="1h")
    gateway.start()
    sent = []
    for attempt in "ab":
        peer, greeting = broker.accept(), b""
        while not greeting.endswith(b"\r\n\r\n"):
            greeting += broker.take(1)
        assert b"Sec-WebSocket-Protocol: mqtt\r\n" in greeting
        key = re.search(rb"Key: (\S+)", greeting)[1] + b"258EAFA5-E914-47DA-95CA-C5AB0DC85B11"
        peer.sendall(b"HTTP/1.1 101 OK\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
                     b"Sec-WebSocket-Accept: %s\r\n\r\n"
                     % base64.b64encode(hashlib.sha1(key).digest()))
        broker.take(1)
        sent += [attempt + "1", attempt + "2"]
        requests = b"".join(packet(0x30, bytes([0, len(SEND)]) + SEND + b'{"text": "%s"}' % text)
                            for text in map(str.encode, sent[-2:]))
        peer.sendall(in_frame(packet(0x20, b"\0\0") + requests) + in_frame(requests)[:30])
        wait_for(lambda: radio.texts() == sent)
