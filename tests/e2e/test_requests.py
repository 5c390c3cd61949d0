"""What a publisher can send, and what comes back."""
import pytest
from harness.common import wait_for
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties

BAD_PAYLOADS = [
    (b"hello", "malformed", "not valid JSON"),
    (b"", "malformed", "empty"),
    (b'["text"]', "malformed", "must be a JSON object"),
    (b'{"text": "caf\xe9"}', "malformed", "UTF-8"),
    (b'{"text": "\\ud800"}', "malformed", "surrogate"),
    (b'{"txet": "hi"}', "invalid", "unknown field 'txet' (did you mean 'text'?)"),
    (b'{"text": 73}', "invalid", "field 'text' must be string, not the number '73'"),
    (b'{"text": "hi", "to": "A,B"}', "invalid", "field 'to' cannot be 'A,B'"),
    (b'{"text": "hi", "id": {}}', "invalid", "field 'id'"),
    (b'{"text": "hi", "expires": "soon"}', "invalid", "field 'expires'"),
    (b'{"text": "\\u001b[2J"}', "invalid", "U+001B"),
    (b'{"text": "%s"}' % (b"a" * 1025), "too_long", "1025 characters"),
    (b'{"text": "%s"}' % (b"a" * 300_000), "too_large", "256 KiB"),
    (b'{"text": %s}' % (b"[" * 32 + b"]" * 32), "too_deep", "32 levels"),
    (b'{"text": "hi", "trail": ["N0CALL/club"]}', "loop", "loop"),
]


def properties(**values):
    made = Properties(PacketTypes.PUBLISH)
    for name, value in values.items():
        setattr(made, name, value)
    return made


def test_a_bad_request_fails_at_once_and_names_the_cause(site, version):
    site.start()
    for payload, code, cause in BAD_PAYLOADS:
        answer = site.user.ask("dv/send", payload)
        assert (answer["status"], answer["code"]) == ("failed", code), payload[:40]
        assert cause in answer["error"]
    assert not site.user.responses("dv/send", status="queued")
    assert site.radio.drain() == b""


def test_a_misspelt_request_gets_the_nearest_name(site):
    assert "did you mean 'send'?" in site.start().user.ask("dv/sned", {})["error"]
    assert "did you mean 'dv'?" in site.user.ask("DV/send", {})["error"]


def test_nothing_is_accepted_by_default(site):
    del site.gateway.plugins["club"]["accept"]
    answer = site.start().user.send("hello")
    assert answer["code"] == "not_accepted" and "'accept'" in answer["error"]
    assert site.radio.drain() == b""


def test_only_the_listed_requests_are_accepted(site):
    site.gateway.plugins["club"]["accept"] = ["dv/send"]
    assert site.start().user.ask("host/inhibit", {"on": True})["code"] == "not_accepted"
    assert site.user.send("hello")["status"] == "done"


def test_a_payload_reads_the_same_however_it_was_saved(site):
    site.start()
    encodings = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"]
    for encoding in encodings:
        site.user.ask("dv/send", '{\r\n"text": "Grüße"\r\n}\r\n'.encode(encoding))
    assert site.radio.texts() == ["Grüße"] * len(encodings)


def test_responses_also_go_to_the_response_topic(site):
    route = properties(ResponseTopic="app/answers", CorrelationData=b"\0\xff")
    site.start().user.ask("dv/send", {"text": "hi"}, properties=route)
    assert site.user.all("app/answers") == site.user.responses("dv/send")
    assert [message.properties.CorrelationData for message in site.user.messages
            if message.topic == "app/answers"] == [b"\0\xff"] * 2


@pytest.mark.parametrize("topic", ["hambridge/N0CALL/dv/text", "hambridge/N0CALL/status"])
def test_a_response_topic_cannot_forge_events_or_break_the_connection(site, topic):
    answer = site.start().user.ask("dv/send", {"text": "hi"},
                                   properties=properties(ResponseTopic=topic))
    assert answer["status"] == "done"
    site.user.health("club", bad_response_topic=1, connections=1)
    assert not site.user.all("dv/text") and site.user.all("status") == ["online"]


def test_the_mqtt_5_message_expiry_shortens_a_request(site):
    site.radio.unplug()
    answer = site.start().user.ask("dv/send", {"text": "hi"},
                                   properties=properties(MessageExpiryInterval=2))
    assert answer["code"] == "expired"


def test_a_retained_request_is_never_sent(site, version):
    site.user.publish("dv/send", {"text": "old", "id": "kept"}, retain=True)
    answer = site.start().user.expect("dv/response/send", id="kept")
    assert answer["code"] == "retained" and "retain" in answer["error"]
    if version == "5":
        assert site.user.ask("dv/send", {"text": "live"}, retain=True)["code"] == "retained"
    site.gateway.stop()
    assert site.radio.drain() == b""


def test_a_repeated_id_is_sent_once_even_after_a_kill(site):
    assert site.start().user.send("once", id="a")["status"] == "done"
    assert site.user.send("once", id="a")["code"] == "duplicate"
    site.gateway.kill()
    site.radio.forget_owner()
    site.start()
    wait_for(lambda: site.user.ask("dv/send", {"text": "", "id": "probe"}))
    assert "has been used already" in site.user.send("other words", id="a")["error"]
    assert site.radio.texts() == ["once"]


def test_an_expired_request_does_not_go_out_late(site):
    site.radio.unplug()
    answer = site.start().user.send("late", expires="300ms")
    assert answer["code"] == "expired" and "the link 'usb' is down" in answer["error"]
    site.radio.plug_in()
    site.user.send("on time")
    assert site.radio.texts() == ["on time"]


def test_a_flood_is_answered_in_full_and_keys_only_within_the_budget(site):
    site.gateway.plugins["dv"]["bytes_per_second"] = 400
    site.gateway.config["gate"] = {"airtime_budget": "1s", "queue_limit": 50}
    site.start()
    for number in range(10_000):
        site.user.publish("dv/send", {"text": f"flood {number:05}", "id": str(number),
                                      "expires": "3s"}, wait=False)
    wait_for(lambda: len(site.user.endings("dv/send")) >= 10_000, timeout=120)
    endings = site.user.endings("dv/send")
    assert sorted(int(each["id"]) for each in endings) == list(range(10_000))
    assert {each.get("code") for each in endings} == {None, "queue_full", "expired"}
    assert site.radio.texts() == [f"flood {number:05}" for number in range(9)]
    assert len(site.radio.drain()) <= 400
    assert max(each["counters"]["queued"] for each in site.user.all("dv/health")) <= 50
    assert len(site.gateway.log().splitlines()) < 100


def test_inhibit_stops_a_frame_midway_and_survives_a_kill(site):
    site.gateway.plugins["usb"]["baud"] = 300
    site.start()
    for name in "ab":
        site.user.publish("dv/send", {"text": name * 128, "id": name})
    wait_for(site.radio.drain)
    assert site.user.ask("host/inhibit", {"on": True})["saved"]
    assert [site.user.endings("dv/send", id=name)[0]["code"] for name in "ab"] == ["inhibited"] * 2
    written = site.radio.drain()
    assert site.radio.texts() == []

    site.gateway.kill()
    site.radio.forget_owner()
    assert site.start().user.send("c")["code"] == "inhibited"
    assert site.user.all("host/gate")[-1]["inhibited"]
    assert site.radio.drain() == written
    site.user.ask("host/inhibit", {"on": False})
    site.user.send("d")
    assert site.radio.texts() == ["d"]


def test_lifting_the_inhibit_does_not_override_the_transmit_switch(site):
    site.gateway.config["station"]["transmit"] = False
    assert site.start().user.ask("host/inhibit", {"on": False})["transmit"] is False
    assert site.user.send("hello")["code"] == "transmit_disabled"
    assert site.radio.drain() == b""
