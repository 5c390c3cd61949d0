"""D-STAR text between a pty and a real mosquitto."""
import json
import re
import signal

import pytest
from harness.common import TEST_PLUGINS, wait_for
from harness.radio import frame


def test_a_text_from_the_air_reaches_mqtt(site, version):
    site.start().radio.hear("画像, $5", sender="N0AAA B", to="N0CALL")
    event = site.user.expect("dv/text")
    assert re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z", event.pop("time"))
    assert event.pop("id")
    assert event == {"station": "N0CALL", "source": "dv", "type": "text",
                     "from": "N0AAA B", "to": "N0CALL", "text": "画像, $5"}
    assert {message.qos for message in site.user.messages} == {1}


def test_a_request_is_written_to_the_radio(site, version):
    done = site.start().user.send("画像, $5", to="n0aaa")
    assert site.radio.drain() == frame("画像, $5", sender="N0CALL", to="N0AAA")
    assert [each["status"] for each in site.user.responses("dv/send")] == ["queued", "done"]
    assert site.user.expect("host/transmitted", request_id=done["id"])["asked_by"] == "club"


def test_a_long_text_goes_in_parts(site):
    text = "あ" * 200 + " the end"
    assert site.start().user.send(text)["parts"] == 2
    assert site.radio.texts() == [text[:128], text[128:]]


def test_a_position_has_a_map_link(site):
    site.start().radio.say(b"$GPRMC,000000,A,1230.00,S,04515.00,E,,,010125,,*02\r\nN0AAA   ,hi\r\n")
    event = site.user.expect("dv/position")
    assert (event["from"], event["lat"], event["lon"]) == ("N0AAA", -12.5, 45.25)
    assert event["map_url"] == "https://www.openstreetmap.org/?mlat=-12.5&mlon=45.25"


def test_nothing_is_written_unless_transmit_is_set(lab):
    broker, radio = lab.broker().start(), lab.serial_radio().plug_in(raw=False)
    user, gateway = lab.client(broker), lab.dv_gateway(broker, radio)
    del gateway.config["station"]["transmit"]
    gateway.start()
    user.health("dv", up=True)
    radio.say(b"\x13\x11" + frame("a port that echoed would send this back"))
    user.expect("dv/text")
    assert "station.transmit" in user.send("hello")["error"]
    gateway.stop()
    assert radio.drain() == b""


def test_damaged_frames_are_counted_and_the_next_is_delivered(site):
    good = frame("good")
    site.start().radio.say(b"\xff\x84noise\r" + good[:-6] + good + good.replace(b"N0AAA", b"N0AAB")
                           + good.replace(b"good", b"goad") + frame("last"))
    site.user.health("dv", noise=1, cut_frame=1, bad_header_check=1, bad_text_check=1, texts=2)
    assert site.user.texts() == ["good", "last"]


def test_text_from_the_air_alters_no_topic_json_or_terminal(site):
    hostile = b'\x1b[2J\xc2\x9b"}\xff\n\x00'
    site.start().radio.say(frame(hostile, sender="#/+/../$x") + frame(hostile)[:-3] + b"\r")
    event = site.user.expect("dv/text")
    assert (event["from"], event["text"]) == ("#/+/../$x", '\x1b[2J\x9b"}\ufffd\n\0')
    site.gateway.expect_log("not delivered")
    published = "".join(message.payload.decode() for message in site.user.messages)
    assert not re.search("[\x00-\x09\x0b-\x1f\x7f-\x9f]", published + site.gateway.log())


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_the_status_is_retained_offline_however_the_gateway_ends(lab, site, how):
    site.start()
    site.gateway.kill() if how == signal.SIGKILL else site.gateway.stop(how)
    site.user.expect_status("offline")
    lab.client(site.broker).expect_status("offline")


def test_the_publish_filter_leaves_out_events_but_not_health(site):
    site.gateway.plugins["club"].update(publish=["dv/position"], prefix="club/hill")
    site.gateway.start()
    site.radio.hear("private")
    site.user.health("club/hill/dv", texts=1)
    site.user.health("club/hill/club", backlog=0)
    assert all(topic.endswith(("/health", "/status")) for topic in site.user.by_topic)


@pytest.fixture
def faulty(lab, site):
    site.gateway.config["plugin_path"] = [str(TEST_PLUGINS)]
    site.gateway.plugins.update(spare=lab.network_radio().plug_in().transport,
                                odd={"type": "faulty", "link": "spare"})
    site.start().user.health("odd", up=True)
    return site


def test_a_new_plugins_messages_need_no_change_to_the_bridge(faulty):
    faulty.radio.hear("weather?")
    event = faulty.user.expect("odd/weather", heard_from="N0AAA")
    assert event["readings"] == [{"name": "rain_mm", "value": 0.00002}]
    assert any(b":0.00002}" in message.payload for message in faulty.user.messages)
    assert faulty.user.ask("odd/crash", {"where": "nowhere"})["status"] == "done"


@pytest.mark.parametrize("where", ["handler", "timer", "asio", "a subscriber"])
def test_a_plugin_that_throws_is_restarted_while_the_rest_go_on(faulty, where):
    if where == "a subscriber":
        faulty.radio.hear("crash")
    else:
        faulty.user.publish("odd/crash", json.dumps({"where": where}))
    wait_for(lambda: any(f"thrown in {where}" in each["reason"]
                         for each in faulty.user.all("odd/health", up=False)))
    faulty.gateway.expect_log(f"odd: failed: thrown in {where}")
    assert faulty.user.send("still here")["status"] == "done"
    faulty.user.health("odd", up=True, restarts=1)
    assert faulty.user.ask("odd/crash", {"where": "nowhere"})["status"] == "done"
