"""Brokers that lack MQTT 5, retained messages or QoS 1."""
import os

import pytest
from harness.common import LOOPBACK, free_port
from harness.radio import frame
from harness.scripted_broker import CONNECT, packet

ANONYMOUS = "allow_anonymous true\n"


@pytest.mark.parametrize("version", ["aedes"], indirect=True)
def test_with_version_left_out_a_broker_without_mqtt_5_gets_3_1_1(site, version):
    site.start().user.health("club", up=True, reason="MQTT 3.1.1, as the broker refuses MQTT 5",
                             connections=1)
    assert "cannot be reached" not in site.gateway.log()


def test_a_version_that_is_given_is_kept(lab):
    gateway = lab.dv_gateway(lab.aedes().start(), lab.network_radio(), version="5")
    gateway.start().expect_log("it does not speak this MQTT version; try version: 3.1.1")


@pytest.mark.parametrize("version", ["aedes"], indirect=True)
def test_a_broker_that_hangs_up_on_mqtt_5_gets_3_1_1(site, version):
    site.uplink.hangs_up_on = lambda greeting: b"MQTT\5" in greeting
    site.start().user.health("club", up=True, reason="MQTT 3.1.1", connections=1)
    assert site.user.send("hello")["status"] == "done"
    assert site.user.all("status") == ["online"]


def test_a_hang_up_is_not_called_unreachable(site):
    site.uplink.hangs_up_on = lambda _greeting: True
    site.gateway.plugins["club"]["version"] = "5"
    site.gateway.start().expect_log("it hung up without an answer; try version: 3.1.1")
    assert "cannot be reached" not in site.gateway.log()


@pytest.mark.parametrize("failures", [1, 2, 3, 4])
def test_an_outage_that_ends_between_two_attempts_does_not_cost_mqtt_5(site, failures):
    left = iter(range(failures))
    site.uplink.hangs_up_on = lambda greeting: b"MQTT" in greeting and next(left, -1) >= 0
    assert "3.1.1" not in site.start().user.health("club", up=True)["reason"]
    assert site.broker.log.read_text().split("as hambridge-N0CALL-club (")[-1].startswith("p5")


def test_mqtt_5_is_tried_again_at_every_connect(site):
    site.uplink.hangs_up_on = lambda greeting: b"MQTT\5" in greeting
    site.start().user.health("club", up=True, reason="MQTT 3.1.1")
    site.uplink.hangs_up_on = lambda _greeting: False
    site.uplink.cut()
    site.uplink.restore()
    assert "3.1.1" not in site.user.health("club", up=True, connections=2)["reason"]


@pytest.mark.parametrize("limits, options, given_up", [
    ("retain_available false", {}, ["keeps no retained messages"]),
    ("max_qos 0", {}, ["QoS 0"]),
    ("retain_available false\nmax_qos 0", {}, ["keeps no retained messages", "QoS 0"]),
    ("retain_available false\nmax_qos 0", {"version": "3.1.1", "retain": False, "qos": 0}, []),
])
def test_what_the_broker_allows_is_followed(lab, limits, options, given_up):
    broker = lab.broker(ANONYMOUS + limits).start()
    radio, user = lab.network_radio().plug_in(), lab.client(broker)
    gateway = lab.dv_gateway(broker, radio, home_assistant=True, **options).start()
    texts = [str(number) for number in range(1000)]
    radio.say(b"".join(map(frame, texts)))
    health = user.health("club", up=True, published=1000, backlog=0, connections=1)
    assert [each for each in given_up if each in health["reason"]] == given_up
    assert user.texts() == texts
    user.paho.publish("hambridge/N0CALL/dv/request/send", '{"text": "back"}')
    user.expect("dv/response/send", status="done")
    gateway.kill()
    user.expect_status("offline")


def test_mqtt_3_1_1_cannot_say_what_it_lacks_so_the_options_are_named(lab):
    broker = lab.broker(ANONYMOUS + "retain_available false").start()
    lab.dv_gateway(broker, lab.network_radio(), version="3.1.1").start().expect_log("retain: false")


@pytest.mark.parametrize("code, words", [(0x89, "server busy"), (0x8A, "banned"),
                                         (0x97, "quota exceeded"), (0x9D, "server moved")])
def test_a_refusal_is_put_into_words(played, code, words):
    broker, _, gateway = played
    gateway.start()
    broker.accept()
    broker.expect(CONNECT)
    broker.peer.sendall(packet(0x20, bytes([0, code, 0])))
    gateway.expect_log(f"it refused the connection: {words}")


def test_a_shorter_keep_alive_of_the_brokers_is_kept(played):
    broker, _, gateway = played
    gateway.plugins["club"]["keep_alive"] = "1h"
    gateway.start()
    broker.welcome(properties=b"\x13\0\1")
    gateway.expect_log("it has stopped answering")


def test_a_web_proxy_in_the_environment_is_not_used(site):
    nowhere = f"http://{LOOPBACK}:{free_port()}"
    site.start(env=os.environ | {"http_proxy": nowhere, "https_proxy": nowhere})
    assert site.user.send("direct")["status"] == "done"
