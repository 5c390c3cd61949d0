import signal

from harness.common import wait_for
from harness.radio import frame


def test_a_bad_configuration_changes_nothing(site):
    site.start().gateway.plugins["dv"]["link"] = "nowhere"
    site.gateway.save()
    site.gateway.process.send_signal(signal.SIGHUP)
    site.gateway.expect_log("not reloaded")
    assert "there is no instance 'nowhere'" in site.gateway.log()
    assert site.user.send("as before")["status"] == "done"
    assert site.user.all("status") == ["online"]


def test_a_good_configuration_takes_effect(site):
    site.gateway.config["station"]["transmit"] = False
    assert site.start().user.send("no")["status"] == "failed"
    site.gateway.config["station"]["transmit"] = True
    site.gateway.plugins["dv"]["to"] = "N0NET"
    site.gateway.plugins["usb"]["baud"] = 9600
    site.gateway.reload()
    assert site.user.send("yes")["status"] == "done"
    assert site.radio.drain() == frame("yes", sender="N0CALL", to="N0NET")
    site.user.health("usb", opens=2)


def test_reloads_under_traffic_lose_and_repeat_nothing(site, version):
    site.start()
    heard, sent = [], []
    for round in range(8):
        texts = [f"in {round} {number}" for number in range(100)]
        stream = b"".join(map(frame, texts))
        heard += texts
        site.radio.say(stream[:1001])
        site.gateway.process.send_signal(signal.SIGHUP)
        for number in range(5):
            sent.append(f"out {round} {number}")
            site.user.publish("dv/send", {"text": sent[-1]})
        site.gateway.expect_log("running as", round + 2)
        site.radio.say(stream[1001:])
        site.user.expect("dv/text", text=heard[-1])
    wait_for(lambda: len(site.user.endings("dv/send")) >= len(sent))
    assert site.user.texts() == heard
    assert site.radio.texts() == sent
    site.user.health("usb", opens=1)


def test_the_queue_outlasts_an_orderly_stop(site):
    site.radio.unplug()
    site.start().user.publish("dv/send", {"text": "waiting", "id": "a"})
    site.user.expect("dv/response/send", status="queued")
    site.gateway.stop()
    site.radio.plug_in()
    site.start().user.expect("dv/response/send", id="a", status="done")
    assert site.radio.texts() == ["waiting"]
