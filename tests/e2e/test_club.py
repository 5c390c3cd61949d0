"""The three sites of config/club, on a mosquitto with that folder's settings and access list."""
import json
import shutil
import subprocess
from datetime import datetime, timezone
from types import SimpleNamespace

import pytest
import yaml
from harness.channel import FAST_HF, Channel
from harness.common import LOOPBACK, ROOT, free_port, wait_for
from harness.gateway import hambridge
from harness.radio import FAST_DV

EXAMPLE = ROOT / "config/club"
SITES = ["N0AAA", "N0BBB", "N0CCC"]


@pytest.fixture
def club(lab, certificates):
    port = free_port()
    for kind in "crt", "key":
        shutil.copy(certificates / f"localhost.{kind}", lab.folder / f"broker.{kind}")
    shutil.copy(EXAMPLE / "access-list", lab.folder)
    (lab.folder / "passwords").write_text("".join(f"{u}:pw\n" for u in [*SITES, "netcontrol"]))
    subprocess.run(["mosquitto_passwd", "-U", lab.folder / "passwords"], check=True)
    settings = (EXAMPLE / "mosquitto.conf").read_text()
    broker = lab.broker(settings.replace("listener 8883", f"listener {port} {LOOPBACK}")).start()
    made = SimpleNamespace(radios={}, gateways={}, broker=broker)
    made.control = lab.client(broker, prefix="hambridge", login=("netcontrol", "pw"))

    def start(channel, sites=SITES, **station):
        for callsign in sites:
            radio = made.radios[callsign] = lab.serial_radio(callsign).plug_in()
            example = yaml.safe_load((EXAMPLE / f"{callsign.lower()}.yaml").read_text())
            gateway = made.gateways[callsign] = lab.gateway(broker, {}, name=callsign)
            gateway.config.update(example)
            gateway.config["station"].update(station)
            gateway.plugins.update(usb=radio.transport, dv=FAST_DV, modem=channel.transport)
            gateway.plugins["hf"].update(FAST_HF, turnaround="500ms")
            gateway.plugins["club"].update(broker=f"mqtts://localhost:{port}", password="pw",
                                           ca_file=f"{certificates}/ca.crt")
            gateway.start()
            made.control.health(f"{callsign}/club", up=True)
            channel.await_stations(len(made.gateways))
        return made
    made.start = start
    return made


def test_text_heard_at_two_sites_goes_out_once_at_the_third_and_again_when_repeated(lab, club):
    club.start(lab.own(Channel(lab.folder)))
    for times in 1, 2:
        for callsign in SITES:
            club.radios[callsign].hear("Net is open", sender="K1XYZ")
        club.control.health("N0CCC/repeat", done=times, copies=times)
    assert club.radios["N0CCC"].texts() == ["K1XYZ: Net is open"] * 2
    for callsign in SITES:
        club.control.health(f"{callsign}/club", backlog=0)
        texts = club.control.all(f"{callsign}/dv/text")
        assert [each["station"] for each in texts] == [callsign] * 2
    history = hambridge("history", "-c", club.gateways["N0CCC"].file, "--type", "text").stdout
    assert sorted(json.loads(line)["station"] for line in history.splitlines()) == sorted(SITES * 2)


def test_a_site_can_neither_speak_for_another_nor_key_it(lab, club):
    club.start(lab.own(Channel(lab.folder)), sites=SITES[1:])
    rogue = lab.client(club.broker, prefix="hambridge/N0BBB", login=("N0AAA", "pw"))

    def publish(topic, station, text, **fields):
        now = datetime.now(timezone.utc).isoformat()
        rogue.paho.publish(f"hambridge/{topic}/dv/text", json.dumps({
            "id": text, "time": now, "station": station, "source": "dv", "type": "text",
            "from": "K1XYZ", "to": "CQCQCQ", "text": text, **fields}), 1)
    rogue.publish("hf/announce", {})
    publish("N0BBB", "N0BBB", "under another's topic")
    publish("N0AAA", "N0BBB", "under another's name")
    publish("N0AAA", "N0AAA", "with a bad trail", trail=7)
    publish("N0AAA", "N0AAA", "long ago", time="2020-01-01T00:00:00Z")
    for _ in range(2):
        publish("N0AAA", "N0AAA", "honest")
    club.control.health("N0CCC/repeat", done=1, expired=1)
    club.control.health("N0CCC/club", bad_peer_event=2, peer_events=2)
    assert club.radios["N0CCC"].texts() == ["K1XYZ: honest"]
    club.control.prefix = "hambridge/N0BBB/"
    assert club.control.ask("hf/announce", {})["status"] == "done"
    assert len(club.control.endings("hf/announce")) == 1


def send_form(lab, club, channel, recipient):
    """From a station outside the club. It takes about 500 characters on the air."""
    other = lab.broker().start()
    lab.gateway(other, {"air": channel.transport, "hf": {
        "type": "saamfram", "link": "air", **FAST_HF, "reply_wait": "5s", "fragment_size": 30}},
        name="field", callsign="K1XYZ").start()
    channel.await_stations(4)
    field = lab.client(other, prefix="hambridge/K1XYZ")
    field.health("hf", up=True)
    text = " ".join(f"cot {number}" for number in range(40))
    return text, field.ask("hf/send", {"recipients": [recipient], "form": "ICS 213",
                                       "subject": "Cots", "values": {"message": text}})


def gaps(*ranges):
    return [word for station, (start, end) in enumerate(ranges, 1)
            for word in map(str, ["--gap", station, start, end])]


def test_three_sites_that_each_miss_a_third_deliver_the_form_with_nothing_transmitted(lab, club):
    channel = lab.own(Channel(lab.folder, *gaps((0, 175), (175, 345), (345, 520))))
    club.start(channel, transmit=False)
    text, _ = send_form(lab, club, channel, "@CLUB")
    for callsign in SITES:
        form = club.control.expect(f"{callsign}/hf/form", for_us=True, author="K1XYZ")
        assert form["values"]["message"] == text and len(form["pooled_from"]) >= 2
        wait_for(lambda: "fragments_heard" in club.control.health(f"{callsign}/hf")["counters"])
        health = club.control.health(f"{callsign}/hf", forms=1, forms_pooled=1)
        assert 6 <= health["counters"]["fragments_heard"] <= 8
    wait_for(lambda: channel.lines("EOS"))
    assert not channel.lines("N0") and len(channel.lines("[F")) == 1


def test_a_kcan_leaves_out_what_peers_hold(lab, club):
    channel = lab.own(Channel(lab.folder, *gaps((200, 210), (200, 210), (120, 400))))
    club.start(channel)
    _, done = send_form(lab, club, channel, "N0CCC")
    assert done["acked"] == ["N0CCC"] and channel.lines("KCAN") == ["K1XYZ KCAN (F5) N0CCC "]
