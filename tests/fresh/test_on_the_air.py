"""Follows the parts of the guides that use the service. It changes the system that it runs in.

The radios and the reflector are simulated. fldigi, JS8Call, Dire Wolf, Pat and mosquitto are real.
"""
import os
import re
import shutil
import socket
import subprocess
import urllib.parse
import urllib.request
from pathlib import Path

import pytest
from harness.aprs import DireWolves
from harness.common import LOOPBACK, ROOT, wait_for
from harness.form_programs import Pat
from harness.gateway import hambridge
from harness.modems import ModemPair
from harness.reader import Reader, section
from volunteer import USER, Volunteer, at_another_computer

pytestmark = pytest.mark.skipif(not os.environ.get("HAMBRIDGE_THROWAWAY_SYSTEM"),
                                reason="changes /etc; scripts/fresh-debian runs it")
FLDIGI = {"type": "fldigi", "mode": "PSK500R", "carrier_hz": 1500, "squelch": 50}
PORTS = Path("/dev/serial/by-id")
DV_PORT = PORTS / "usb-Icom_Inc._IC-705-if02"


def guide(name, heading):
    return section(f"docs/guides/{name}.md", heading)


def switch_transmit_on(text):
    assert text.count("transmit: false") == 1
    return text.replace("transmit: false", "transmit: true")


@pytest.fixture
def you(lab):
    subprocess.run("systemctl disable --now hambridge; rm -rf /etc/hambridge/* /dev/serial "
                   "/var/lib/hambridge/* /etc/systemd/system/hambridge.service.d; "
                   "systemctl daemon-reload", shell=True, check=True, capture_output=True)
    yield Volunteer(lab)
    subprocess.run(["journalctl", "-u", "hambridge", "-n", "40", "--no-pager"], check=True)


@pytest.fixture
def radio(lab):
    """An IC-705's two ports, as udev makes them. Gives the terminal of its DV data side."""
    def plug_in():
        PORTS.mkdir(parents=True)
        bench = Reader(lab)
        bench.run(f"hambridge-sim dstar --link {DV_PORT} --interval 3s")
        bench.run(f"hambridge-sim icom --link {PORTS}/usb-Icom_Inc._IC-705-if00")
        for port in PORTS.iterdir():
            shutil.chown(port, group="dialout")
            port.chmod(0o660)
        return bench
    return plug_in


def other_station(lab, callsign, plugins, **more):
    broker = lab.broker().start()
    gateway = lab.gateway(broker, plugins, name=callsign, callsign=callsign)
    gateway.config |= more
    gateway.start()
    user = lab.client(broker, prefix=f"hambridge/{callsign}")
    user.health([*plugins][-1], up=True)
    return user


def ics_213(to, subject):
    return {"recipients": [to], "form": "ICS 213", "subject": subject, "values": {"message": "12"}}


def set_up_dstar(you):
    you.answers["DV data port"] = "2"
    you.edits = [switch_transmit_on]
    you.follow(guide("first-texts", "Go on the air"), {
        "says whether DV data arrives": lambda: you.was_told("DV data arrives"),
        "[Open the page]": lambda: you.page.open().see("N0", "CQCQCQ").see("Transmit off")})
    you.page.see("Transmit on")


def test_first_texts_then_the_service_a_backup_and_a_report(you, radio):
    bench = radio()
    set_up_dstar(you)
    you.page.fill(Text="On the air").choose("Send")
    bench.see("TX N0CALL > CQCQCQ: On the air")

    for command in re.findall(r"\| `(sudo [^`]+)`", guide("install", "The service")):
        you.run(command)
    you.was_told("On the air")

    Path("/media/usb").mkdir(parents=True)
    you.follow(guide("install", "Backups"), {
        "Lift the inhibit on the page": lambda: you.page.open().see("Transmit inhibited").see(
            "On the air").choose("Allow transmit").see("Transmit on")})

    def use_the_radio():
        bench.type("N0BBB > CQCQCQ: For the report\n")
        you.page.open().see("For the report")
        you.interrupt()
    you.follow(section("CONTRIBUTING.md", "Report a radio"), {"Press Ctrl-C": use_the_radio})
    assert "DV data arrives" in Path(f"/home/{USER}/doctor.txt").read_text()
    assert "For the report" in hambridge("decode", "dvtext", "/tmp/radio.jsonl").stdout
    you.page.open().see("For the report")


def test_the_page_from_another_computer(lab, you, radio):
    def page_answers():
        with socket.socket() as probe:
            return probe.connect_ex((LOOPBACK, 8073)) == 0

    bench = radio()
    set_up_dstar(you)
    with at_another_computer():
        assert not page_answers()
        remote = Volunteer(lab)
        remote.follow(guide("install", "Open the page"))
        wait_for(page_answers, what=lambda: remote.all_output)
        remote.page.open().see("N0", "CQCQCQ").fill(Text="From afar").choose("Send")
    bench.see("TX N0CALL > CQCQCQ: From afar")


def test_the_clubs_broker(lab, you, radio, certificates):
    shutil.copy(certificates / "ca.crt", "/usr/local/share/ca-certificates/club.crt")
    subprocess.run(["update-ca-certificates"], check=True)
    users = lab.folder / "users"
    users.touch(0o600)
    for name in "N0CALL", "netcontrol":
        subprocess.run(["mosquitto_passwd", "-b", users, name, "a secret"], check=True)
    broker, port = lab.secured_broker(
        certificates, "localhost", f"password_file users\nacl_file {ROOT}/config/club/access-list")
    control = lab.client(broker, login=("netcontrol", "a secret"))
    bench = radio()
    set_up_dstar(you)
    text = guide("mqtt-bridge", "With your club's broker")
    club = re.search(r"^  club:.*?(?=```)", text, re.S | re.M)[0]
    you.edits = [lambda file: file.replace("transmit: true", "transmit: false")
                 + club.replace("mqtt.example.org", f"localhost:{port}"),
                 lambda _: "MQTT_PASSWORD=a secret\n", switch_transmit_on]
    you.follow(text, {
        "should say `a test message came back`": lambda: you.was_told("a test message came back"),
        "on the topic `hambridge/N0CALL/dv/text`": lambda: control.expect("dv/text")})
    control.expect("host/gate", transmit=True)
    assert control.send("From the club")["status"] == "done"
    bench.see("TX N0CALL > CQCQCQ: From the club")


def test_a_chatbot_on_a_reflector(lab, you):
    bench = Reader(lab)
    bench.run("hambridge-sim reflector")
    you.answers |= {"reflector's address": LOOPBACK, "such as XLX999": "XLX999", "letter": "A"}

    def ask():
        wait_for(lambda: bench.all_seen().count("N0CALL has linked") == 2, what=bench.all_seen)
        bench.type("N0AAA > CQCQCQ: !PING\n")
    you.follow(guide("chatbot", "On a real reflector"), {
        "send `!PING` to CQCQCQ": ask,
        "The answer is `PONG`": lambda: bench.see("TX N0CALL > N0AAA: PONG")})


def test_a_radio_on_the_lan_with_a_bot(lab, you):
    bench = Reader(lab)
    bench.run("hambridge-sim icom --port 50001 --interval 10s")
    you.answers |= {"IP address": LOOPBACK, "password": "password", "ID": "user"}
    you.edits = [switch_transmit_on]
    text = guide("lan-radio", "Go on the air").replace("--no-console", "--no-console --bot")
    you.follow(text, {
        "`doctor` should name your radio's model": lambda: you.was_told("the radio is an IC-705"),
        "Rig shows the frequency": lambda: you.page.open().choose("Rig").see("145.670")})
    you.page.see("Transmit on").choose("Traffic").fill(Text="No cable").choose("Send")
    bench.see("...No cable")


def test_aprs_through_dire_wolf(lab, you):
    wolves = lab.own(DireWolves(lab.folder))
    other = other_station(
        lab, "N0BBB", {"tnc": wolves.transports[1], "aprs": {"type": "aprs", "link": "tnc"}},
        routes=[{"every": "40s", "to": "aprs/report", "with": {"lat": 38.5, "lon": -98.25}}])
    you.answers |= {"Your callsign": "N0CALL-10", "KISS port": wolves.transports[0]["port"]}
    you.edits = [switch_transmit_on]
    you.follow(guide("aprs", "Go on the air"), {
        "should say that packets have arrived": lambda: you.was_told("packets have arrived"),
        "and choose Map": lambda: you.page.open().choose("Map").see("N0BBB")})
    you.page.see("Transmit on")
    assert other.ask("aprs/send", {"to": "N0CALL-10", "text": "Hi"}, timeout=90)["acked"] is True


@pytest.mark.parametrize("modem", ["fldigi", "js8call"])
def test_a_first_ics_213(lab, you, modem):
    ports = {"fldigi": (7362, 7363), "js8call": (2442, 2443)}[modem]
    lab.own(ModemPair(modem, lab.folder, ports))
    link = {**(FLDIGI if modem == "fldigi" else {"type": modem}), "port": ports[1]}
    other = other_station(lab, "N0BBB",
                          {"modem": link, "hf": {"type": "saamfram", "link": "modem"}})
    you.answers["Your callsign"] = "N0AAA"
    you.edits = [switch_transmit_on]
    you.follow(guide("first-ics-213", "Go on the air").replace("--for fldigi", f"--for {modem}"),
               {"`doctor` should say `connected to fldigi`": lambda: you.was_told(
                   "connected to fldigi" if modem == "fldigi" else "connected to JS8Call"),
                "[Open the page]": lambda: you.page.open().see("Transmit off")})
    you.page.see("Transmit on").choose("Mailbox", "New form")
    you.page.fill(Recipients="N0BBB", Subject="Cots").choose("Transmit")
    other.expect("hf/form", 300, author="N0AAA")
    you.page.see("Delivered")


def test_a_relay(lab, you):
    lab.own(ModemPair("fldigi", lab.folder, (7362, 7363)))
    sender = other_station(lab, "N0AAA", {"modem": {**FLDIGI, "port": 7363},
                                          "hf": {"type": "saamfram", "link": "modem", "tries": 1}})
    you.edits = [switch_transmit_on]

    def listen_to_a_net():
        you.page.open().choose("Mailbox", "Relay box")
        sender.ask("hf/send", ics_213("N0BBB", "Road closed"), timeout=180)
        you.page.see("Road closed")
    you.follow(guide("relay-station", "Go on the air"), {
        "look for other stations' forms in the Relay box": listen_to_a_net,
        "The red button at the top of the page stops that":
            lambda: you.page.see("Transmit on").choose("Inhibit transmit").see("inhibited")})


def test_the_county(lab, you):
    lab.own(ModemPair("fldigi", lab.folder, (7362, 7363)))
    shelter = other_station(lab, "N0AAA", {
        "modem": {**FLDIGI, "port": 7363}, "nbems": {"type": "flmsg", "link": "modem"},
        "hf": {"type": "saamfram", "link": "modem", "groups": ["@COUNTY"]}})
    eoc = lab.own(Pat(lab.folder, "N0EOC"))
    you.follow(guide("county-forms", "Winlink"))
    you.edits = [lambda example: example]

    def connect_by_hand():
        url = urllib.parse.urlencode({"url": f"telnet://N0CALL:x@{eoc.telnet}/N0EOC"})
        urllib.request.urlopen(f"http://localhost:8080/api/connect?{url}", timeout=60).close()

    def see_it_go_by_winlink():
        you.page.choose("Outbox").see("Cots", "mail", "Waiting")
        connect_by_hand()
        assert [each["Subject"] for each in eoc.box("in")] == ["Cots"]

    def answer():
        eoc.compose(to="N0CALL", subject="On the way", body="12 cots by 1800")
        connect_by_hand()

    you.follow(guide("county-forms", "The gateway"), {
        "Have a shelter send an ICS 213":
            lambda: (you.page.open(), shelter.publish("hf/send", ics_213("N0CALL", "Cots"))),
        "It appears under Mailbox": lambda: you.page.choose("Mailbox").see("Cots", "N0AAA"),
        "goes out again for the flmsg stations": lambda: shelter.expect("nbems/form", 180),
        "shows as Waiting until Pat has connected": see_it_go_by_winlink,
        "it writes to your callsign by Winlink": answer,
        "broadcasts that for both kinds of station": lambda: [
            shelter.expect(f"{each}/form", 240, subject="On the way") for each in ("hf", "nbems")],
        "Log has one ICS 309": lambda: you.page.choose("Log").see("Cots").see("On the way")})
