"""Responses while events are waiting for the broker."""
import pytest
from harness.common import wait_for
from harness.radio import frame
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties


def topics_of(user):
    return [message.topic.removeprefix(user.prefix) for message in user.messages]


# Fewer than the bridge holds in memory, and many more.
@pytest.mark.parametrize("count", [240, 1500])
def test_an_inhibit_is_answered_ahead_of_a_backlog_and_once(site, version, count):
    site.start().user.health("club", up=True)
    site.uplink.delay = 0.3
    texts = [str(number) for number in range(count)]
    site.radio.say(b"".join(map(frame, texts)))
    wait_for(lambda: site.gateway.query("SELECT count(*) FROM records") == count)
    assert site.user.ask("host/inhibit", {"on": True})["inhibited"]
    site.uplink.delay = 0
    site.user.expect("dv/text", text=texts[-1])
    site.user.health("club", backlog=0)
    order = topics_of(site.user)
    assert order[:order.index("host/response/inhibit")].count("dv/text") < min(count, 400)
    assert order.count("host/response/inhibit") == 1
    assert site.user.texts() == texts


def test_responses_pass_events_that_the_access_list_holds_up(lab):
    rules = lab.folder / "acl"
    rules.write_text("topic readwrite #\ntopic deny hambridge/N0CALL/dv/text\n")
    broker = lab.broker(f"allow_anonymous true\nacl_file {rules}").start()
    radio, user = lab.network_radio().plug_in(), lab.client(broker)
    lab.dv_gateway(broker, radio).start()
    radio.hear("held up")
    user.health("club", up=False, reason="refuses")
    route = Properties(PacketTypes.PUBLISH)
    route.ResponseTopic = "app/answers"
    answer = user.ask("host/inhibit", {"on": True}, properties=route)
    assert user.all("app/answers") == [answer] and answer["inhibited"]
