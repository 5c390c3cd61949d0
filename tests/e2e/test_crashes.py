"""kill -9 under traffic."""
import random
import signal
import time
from collections import Counter

import pytest
from harness.common import wait_for
from harness.radio import frame


def first_arrivals(events):
    """The texts without repeats. A repeat must be the same event, id and all."""
    first = {}
    for event in events:
        assert first.setdefault(event["text"], event) == event
    assert len({event["id"] for event in first.values()}) == len(first)
    return list(first)


@pytest.mark.parametrize("version", ["5", "3.1.1"])
def test_10000_messages_outlast_an_outage_and_a_kill(lab, version):
    broker, radio = lab.broker().start(), lab.serial_radio().plug_in()
    gateway = lab.dv_gateway(broker, radio, version=version).start()
    gateway.expect_log("connected to")
    broker.stop()
    texts = [f"message {number}" for number in range(10_000)]
    radio.say(b"".join(map(frame, texts[:5000])))
    wait_for(lambda: gateway.query("SELECT count(*) FROM records") == 5000)
    gateway.kill()
    radio.forget_owner()
    gateway.start()
    radio.say(b"".join(map(frame, texts[5000:])))

    gateway.process.send_signal(signal.SIGSTOP)  # until the restarted broker has its subscriber
    user = lab.client(broker.start())
    gateway.process.send_signal(signal.SIGCONT)
    wait_for(lambda: len(user.by_topic.get("dv/text", [])) >= len(texts), timeout=120)
    assert first_arrivals(user.all("dv/text")) == texts


@pytest.mark.alone
def test_50_kills_lose_nothing_older_than_100_ms_and_transmit_nothing_twice(site):
    chance = random.Random(1973)
    site.gateway.config["gate"] = {"queue_limit": 1000}
    site.gateway.plugins["usb"]["baud"] = 38400
    heard, owed, asked = [], [], []
    for round in range(50):
        # In every third round the broker is away, so that only the journal can save a message.
        site.uplink.cut() if round % 3 == 2 else site.uplink.restore()
        site.gateway.start().expect_log("is open", round + 1)
        times = {}
        end = time.monotonic() + chance.uniform(0.02, 0.6)
        while time.monotonic() < end:
            heard.append(f"in {len(heard)}")
            site.radio.hear(heard[-1])
            times[heard[-1]] = time.monotonic()
            if chance.random() < 0.1:
                asked.append(f"out {len(asked)}")
                named = {"id": asked[-1]} if chance.random() < 0.7 else {}
                site.user.publish("dv/send", {"text": asked[-1], **named}, wait=False)
            time.sleep(chance.uniform(0, 0.004))  # the pace of the traffic
        killed = time.monotonic()
        site.gateway.kill()
        site.radio.forget_owner()
        owed += [text for text, at in times.items() if at < killed - 0.1]

    site.uplink.restore()
    site.start().radio.hear("last")
    site.user.expect("dv/text", text="last")
    assert site.user.send("last")["status"] == "done"

    arrived = first_arrivals(site.user.all("dv/text"))[:-1]
    assert len(owed) > 2000 and set(owed) <= set(arrived)
    assert arrived == sorted(arrived, key=lambda text: int(text[3:]))
    transmitted = Counter(site.radio.texts())
    assert len(transmitted) > 100 and set(transmitted.values()) == {1}
    codes = Counter()
    for queued in site.user.responses("dv/send", status="queued"):
        endings = {(each["status"], each.get("code"))
                   for each in site.user.endings("dv/send", id=queued["id"])
                   if each.get("code") != "duplicate"}
        assert len(endings) == 1, (queued, endings)
        codes.update(endings)
        if queued["id"].startswith("out") and ("done", None) in endings:
            assert queued["id"] in transmitted
    assert set(codes) == {("done", None), ("failed", "interrupted")}
    print(f"heard {len(heard)}, arrived {len(arrived)}, asked {len(asked)}, {dict(codes)}")
