"""What the broker keeps for later subscribers."""
import pytest
from harness.common import wait_for


def kept_at(lab, broker):
    """The retained messages, by topic."""
    # aedes sends them at its leisure, the newest last. mosquitto sends them before anything new.
    wait_for(lab.client(broker).paho.publish("newest", "{}", 1, retain=True).is_published)
    late = lab.client(broker)
    late.paho.publish("hambridge/N0CALL/end", "{}", 1)
    wait_for(lambda: late.all("end") and late.all("newest"))
    topics = [each.topic.removeprefix(late.prefix) for each in late.messages if each.retain]
    return {topic: late.all(topic)[0] for topic in topics if topic != "newest"}


@pytest.mark.parametrize("change", ["reload", "restart"])
def test_a_removed_instance_leaves_nothing_behind(lab, site, version, change):
    icom = lab.icom("lan")
    site.gateway.plugins.update(lan=icom.transport, rig={"type": "civ", "link": "lan"})
    site.start().user.expect("rig/state")
    site.user.health("rig", up=True)
    del site.gateway.plugins["rig"], site.gateway.plugins["lan"]
    if change == "reload":
        site.gateway.reload()
    else:
        wait_for(lambda: site.gateway.query("SELECT count(*) FROM store WHERE key = 'retained'"))
        site.gateway.kill()
        site.radio.forget_owner()
        site.start()
    wait_for(lambda: site.user.all("status").count("online") == 2)
    site.user.send("after all state")
    assert set(kept_at(lab, site.broker)) == {
        "status", "host/gate", "host/airtime", "host/health", "usb/health", "dv/health",
        "club/health"}
    site.gateway.reload()
    site.user.send("and it is cleared once")
    assert site.user.all("rig/state").count("") == 1


def test_a_renamed_bridge_is_not_left_up(lab, site):
    site.start().user.health("club", up=True)
    site.gateway.plugins["uplink"] = site.gateway.plugins.pop("club")
    site.gateway.reload()
    site.user.health("uplink", up=True)
    assert kept_at(lab, site.broker)["club/health"]["up"] is False


def test_switching_retain_off_clears_what_was_kept(lab, site):
    site.start().user.health("club", up=True)
    site.gateway.plugins["club"]["retain"] = False
    site.gateway.reload()
    wait_for(lambda: site.user.all("status").count("online") == 2)
    site.user.send("after all state")
    assert kept_at(lab, site.broker) == {}


def test_retain_false_leaves_nothing_at_the_broker(lab, site, version):
    site.gateway.plugins["club"]["retain"] = False
    site.start().user.health("club", up=True)
    site.gateway.kill()
    site.user.expect_status("offline")
    assert kept_at(lab, site.broker) == {}
