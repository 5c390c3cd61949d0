"""The connection itself: silence, resets, odd packets and the TLS handshake."""
import os
import socket
import ssl
import struct
import subprocess
from pathlib import Path

import pytest
from harness.common import LOOPBACK, wait_for
from harness.scripted_broker import PUBACK, PUBLISH, UNSUBSCRIBE, packet

SEND = b"hambridge/N0CALL/dv/request/send"


def test_a_broker_that_falls_silent_is_pinged_and_then_left(site):
    site.gateway.plugins["club"]["keep_alive"] = "5s"
    site.start().user.health("club", up=True)
    site.uplink.swallow = "inward"
    site.gateway.expect_log("it has stopped answering")
    assert b"\xd0\x00" in site.uplink.swallowed  # the answer to a ping
    site.uplink.cut()
    site.uplink.restore()
    assert site.user.send("again")["status"] == "done"


def test_a_port_that_never_answers_is_tried_again(played):
    broker, _, gateway = played
    gateway.start()
    broker.accept()
    gateway.expect_log("it cannot be reached")
    broker.welcome()
    gateway.expect_log("connected to")


@pytest.mark.parametrize("scheme, first_byte", [("mqtt", b"\x10"), ("mqtts", b"\x16")])
def test_a_connection_that_takes_time_to_open_is_waited_for(played, scheme, first_byte):
    broker, _, gateway = played
    gateway.plugins["club"]["broker"] = f"{scheme}://{LOOPBACK}:{broker.port}"
    broker.server.listen(0)
    with socket.create_connection((LOOPBACK, broker.port)):  # fills the queue: SYNs go unanswered
        gateway.start()
        syn_sent = f":{broker.port:04X} 02 "
        wait_for(lambda: syn_sent in Path("/proc/net/tcp").read_text())
        broker.accept()
    broker.accept()
    assert broker.take(1) == first_byte
    assert "cannot be reached" not in gateway.log()


def test_a_request_may_have_empty_properties(played):
    broker, radio, gateway = played
    gateway.start()
    broker.welcome()
    broker.publish(SEND, b'{"text": "bare"}', properties=b"\x08\0\0\x09\0\0")
    wait_for(lambda: radio.texts() == ["bare"])


def test_a_response_topic_with_a_wildcard_is_not_used(played):
    """mosquitto 2.0.11 passes one on, and would hang up on the response. 2.0.21 does not."""
    broker, _, gateway = played
    gateway.start()
    broker.welcome()
    broker.publish(SEND, b"{}", properties=b"\x08\0\3a/#")
    while b"dv/response/send" not in (published := broker.expect(PUBLISH)):
        assert b"a/#" not in published
    gateway.expect_log("the usual topic only, not to 'a/#'")


def test_only_a_message_marked_as_a_repeat_is_taken_for_one(played):
    broker, radio, gateway = played
    gateway.start()
    broker.welcome()
    for text, repeat in [(b"twice", False), (b"twice", False), (b"twice", True), (b"new", True)]:
        broker.publish(SEND, b'{"text": "%s"}' % text, repeat)
        broker.expect(PUBACK)
    wait_for(lambda: "new" in radio.texts())
    assert radio.texts() == ["twice", "twice", "new"]


@pytest.mark.parametrize("topic, properties, cause", [
    (b"hambridge/N0CALL/d\x01v/request/send", b"", "malformed utf-8"),
    (SEND, b"\x08\0\1\x7f", "malformed utf-8"),
    (SEND, b"\x08\0\1a" * 2, "duplicate property"),
    (b"", b"", "protocol error"),
])
def test_a_message_that_mqtt_forbids_is_acknowledged_and_ignored(played, topic, properties, cause):
    broker, radio, gateway = played
    gateway.start()
    broker.welcome()
    broker.publish(topic, b'{"text": "no"}', properties=properties)
    broker.expect(PUBACK)
    gateway.expect_log(cause)
    broker.publish(SEND, b'{"text": "next"}')
    wait_for(radio.texts)
    assert radio.texts() == ["next"]


@pytest.mark.parametrize("body", [b"\0\x40short topic", b"\0\1a\0"])
def test_a_message_that_cannot_be_read_does_not_come_again_for_ever(played, body):
    broker, radio, gateway = played
    gateway.start()
    assert not broker.welcome()
    broker.peer.sendall(packet(0x32, body))
    gateway.expect_log("a packet that cannot be read")
    assert broker.welcome(), "the session that holds it is dropped"
    assert not broker.welcome(), "and only that one"
    assert radio.texts() == []


def test_the_reason_that_a_broker_gives_for_hanging_up_is_shown(played):
    broker, _, gateway = played
    gateway.start()
    broker.welcome()
    broker.peer.sendall(packet(0xE0, b"\x8e\0"))
    gateway.expect_log("the broker hung up: session taken over")
    assert "uses the client id" in gateway.log()
    broker.welcome()


def test_two_gateways_with_one_client_id_are_told_so(lab, site, version):
    site.start()
    twin = lab.dv_gateway(site.broker, lab.network_radio(), name="twin")
    twin.plugins["club"].update(site.gateway.plugins["club"])
    twin.start()
    warning = "another gateway or program uses the client id 'hambridge-N0CALL-club'"
    for gateway in site.gateway, twin:
        gateway.expect_log(warning)
    twin.stop()
    wait_for(lambda: any(warning in each["reason"] for each in site.user.all("club/health")))


def test_a_hang_up_on_the_subscription_points_at_the_access_list(site):
    site.uplink.hangs_up_on = lambda data: b"/request/+" in data
    site.gateway.start().expect_log("the access list allows hambridge/N0CALL/+/request/+")
    assert "client id" not in site.gateway.log()


def test_one_lost_connection_is_not_blamed_on_the_client_id(site):
    site.start().uplink.cut()
    site.gateway.expect_log("the connection was lost")
    site.uplink.restore()
    site.user.health("club", up=True, connections=2)
    assert "client id" not in site.gateway.log()


def test_events_wait_at_a_broker_that_has_no_qos_1_until_it_shows_that_it_has_read_them(played):
    broker, radio, gateway = played
    gateway.start().expect_log("usb: up")
    radio.hear("kept")
    for _ in range(2):
        broker.welcome(properties=b"\x24\0")
        while b"kept" not in (last := broker.next_packet())[1]:
            if last[0] >> 4 == UNSUBSCRIBE:
                broker.peer.sendall(packet(0xB0, last[1][:2] + b"\0\0"))
        assert last[0] == PUBLISH << 4, "at QoS 0, and again after a hang-up"


def test_a_reset_in_the_tls_handshake_is_noticed(played, certificates):
    broker, _, gateway = played
    gateway.plugins["club"].update(broker=f"mqtts://{LOOPBACK}:{broker.port}",
                                   ca_file=f"{certificates}/ca.crt")
    gateway.start()
    for _ in range(5):  # left to the time limit, these would take longer than any wait here
        broker.accept().setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        broker.take(1)
    gateway.expect_log("it cannot be reached, or TLS failed")


@pytest.mark.parametrize("host, announced", [("localhost", "localhost"), (LOOPBACK, None)])
def test_tls_announces_a_host_name_and_never_an_address(played, certificates, host, announced):
    broker, _, gateway = played
    gateway.plugins["club"].update(broker=f"mqtts://{host}:{broker.port}")
    gateway.start()
    names, server = [], ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    server.load_cert_chain(certificates / "localhost.crt", certificates / "localhost.key")
    server.sni_callback = lambda _socket, name, _context: names.append(name)
    with pytest.raises(OSError):  # the system does not trust the test's authority
        server.wrap_socket(broker.accept(), server_side=True)
    assert names == [announced]
    gateway.expect_log("certificate verify failed")


@pytest.mark.parametrize("naming", [
    ["-subj", f"/CN={LOOPBACK}"],
    ["-subj", "/CN=club", "-addext", f"subjectAltName=IP:{LOOPBACK}"],
])
def test_tls_takes_a_certificate_for_an_address_that_the_system_trusts(lab, naming):
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                    "ec_paramgen_curve:prime256v1", "-nodes", *naming, "-keyout", "own.key",
                    "-out", "own.crt"], cwd=lab.folder, check=True, capture_output=True)
    broker, port = lab.secured_broker(lab.folder, "own")
    gateway = lab.dv_gateway(broker, lab.serial_radio().plug_in())
    gateway.plugins["club"]["broker"] = f"mqtts://{LOOPBACK}:{port}"
    gateway.start(env=os.environ | {"SSL_CERT_FILE": str(lab.folder / "own.crt")})
    lab.client(broker).health("club", up=True)


def test_a_flood_of_requests_over_tls_is_answered_whole_and_in_order(lab, certificates):
    broker, port = lab.secured_broker(certificates, "localhost")
    user = lab.client(broker)
    gateway = lab.dv_gateway(broker, lab.serial_radio().plug_in(), accept=[],
                             ca_file=f"{certificates}/ca.crt")
    gateway.plugins["club"]["broker"] = f"mqtts://localhost:{port}"
    gateway.start()
    user.expect_status("online")
    ids = [f"flood-{number}" for number in range(2000)]
    for each in ids:
        user.publish("dv/send", {"text": "x", "id": each}, wait=False)
    wait_for(lambda: len(user.by_topic.get("dv/response/send", [])) >= len(ids), timeout=120)
    assert [each["id"] for each in user.responses("dv/send")] == ids


def test_a_locked_key_is_opened_with_its_password(lab, certificates):
    subprocess.run(["openssl", "pkey", "-aes128", "-passout", "pass:sesame", "-out", "locked.key",
                    "-in", certificates / "client.key"], cwd=lab.folder, check=True)
    broker, port = lab.secured_broker(certificates, "localhost",
                                      f"cafile {certificates}/ca.crt\nrequire_certificate true")
    gateway = lab.dv_gateway(broker, lab.serial_radio().plug_in(), ca_file=f"{certificates}/ca.crt",
                             cert_file=f"{certificates}/client.crt",
                             key_file=f"{lab.folder}/locked.key", key_password="sesame")
    gateway.plugins["club"]["broker"] = f"mqtts://localhost:{port}"
    gateway.start()
    lab.client(broker).health("club", up=True)
