"""A radio behind a network that goes dead, with neither end told."""
import pytest
from harness.common import ROOT, wait_for
from harness.radio import FAST_DV

KENWOOD = {"type": "mmi", "link": "usb", "directory": str(ROOT / "config/macros/kenwood")}


@pytest.fixture
def remote(lab):
    def start(protocol, **link):
        broker, radio = lab.broker().start(), lab.network_radio().plug_in()
        user = lab.client(broker)
        lab.gateway(broker, {"usb": {**radio.transport, **link}, "it": protocol}).start()
        user.health("it", up=True)
        wait_for(lambda: radio.end is not None)
        return user, radio
    return start


@pytest.mark.parametrize("keep_alive, reason", [("1s", "connect"), ("20s", "acknowledge")])
def test_an_unkey_is_done_only_when_the_radio_has_it(remote, keep_alive, reason):
    user, radio = remote(KENWOOD, keep_alive=keep_alive)
    user.ask("it/ptt", {"on": True})
    wait_for(lambda: radio.drain() == b"AI0;TX;")
    radio.cut_network()
    user.publish("it/ptt", {"id": "off", "on": False})
    user.health("usb", up=False, reason=reason)
    assert not user.responses("it/ptt", id="off", status="done")
    radio.cut_network(False)
    wait_for(lambda: radio.drain().startswith(b"AI0;TX;RX;"))
    user.health("usb", up=True)


def test_no_text_is_done_without_reaching_the_radio(remote):
    user, radio = remote(FAST_DV, keep_alive="1s")
    radio.cut_network()
    for number in range(10):
        user.publish("it/send", {"id": str(number), "text": str(number)})
    assert user.expect("it/response/send", id="0", status="failed")["code"] == "link_down"
    radio.cut_network(False)
    user.expect("it/response/send", id="9", status="done")
    wait_for(lambda: radio.texts() == list("123456789"))


def test_a_keying_that_the_network_holds_up_is_taken_back_by_an_inhibit(remote):
    user, radio = remote(KENWOOD)
    wait_for(lambda: radio.drain() == b"AI0;")
    radio.cut_network()
    user.publish("it/ptt", {"on": True})
    user.health("usb", up=False, reason="acknowledge")
    user.ask("host/inhibit", {"on": True})
    user.health("usb", up=False, reason="connect")
    radio.cut_network(False)
    wait_for(lambda: radio.drain() == b"AI0;RX;AI0;")
