"""Follows each guide's practice. The guides use fixed ports, hence this folder.

tests/fresh/test_on_the_air.py follows the parts that need the service.
"""
import re
import signal

import pytest
from harness.common import ROOT
from harness.form_files import flmsg_file
from harness.reader import Reader, section

GUIDES = sorted(set((ROOT / "docs/guides").glob("*.md"))
                - {ROOT / "docs/guides/install.md", ROOT / "docs/guides/troubleshooting.md"})
assert GUIDES
ANSWERS = {"reflector": "--reflector-host 127.0.0.1 --reflector XLX999 --module A",
           "lan": "--radio-host 127.0.0.1 --radio-user user --radio-password password"}


def prose_of(you):
    def send_to_a_stopped_shelter():
        you.terminals[2].send_signal(signal.SIGINT)
        you.terminals[2].wait(30)
        you.page.open().choose("Mailbox", "New form")
        you.page.fill(Recipients="N0AAA", Subject="Blankets").choose("Transmit")
        you.page.see("Blankets", "Sending")
        you.page.see("Blankets", "Not delivered")

    return {
        "first-texts": {
            "Texts from other stations appear under Traffic":
                lambda: you.page.open().see("N0", "CQCQCQ"),
            "Type `Hello` into the Text box and choose Send":
                lambda: you.page.fill(Text="Hello").choose("Send"),
            "shows it as `TX N0CALL > CQCQCQ: Hello`":
                lambda: you.see("TX N0CALL > CQCQCQ: Hello")},
        "first-ics-213": {
            "Choose Mailbox, and then New form":
                lambda: you.page.open().choose("Mailbox", "New form"),
            "Type `N0AAA` under Recipients, `Cots` under Subject, and a few words under Message":
                lambda: you.page.fill(Recipients="N0AAA", Subject="Cots", Message="Are 12 enough?"),
            "Choose Transmit. The Outbox shows the form as Sending":
                lambda: you.page.choose("Transmit").see("Cots", "Sending"),
            "after a few seconds as Delivered": lambda: you.page.see("Cots", "Delivered"),
            "Mailbox has a new form":
                lambda: you.page.open(8074).choose("Mailbox").see("Cots", "New"),
            "Open it, and choose Print or Reply":
                lambda: you.page.choose("Cots").see("Are 12 enough?").choose("Print", "Reply"),
            "stop the shelter with Ctrl-C and send another": send_to_a_stopped_shelter},
        "chatbot": {
            "`HELP` lists the commands": lambda: (you.type("HELP\n"), you.see("TX ...PING")),
            "`MSG N0BBB see you at 7` leaves a message":
                lambda: (you.type("MSG N0BBB see you at 7\n"), you.see("TX ...N0AAA: ...N0BBB")),
            "type `N0BBB > CQCQCQ: Hello` to see that":
                lambda: (you.type("N0BBB > CQCQCQ: Hello\n"),
                         you.see("TX N0CALL > N0BBB: ...see you at 7"))},
        "aprs": {
            "send the text `PING` to N0AAA":
                lambda: you.page.open().fill(To="N0AAA", Text="PING").choose("Send"),
            "The page shows the text as Delivered": lambda: you.page.see("PING", "Delivered"),
            "the answer of the other station's bot": lambda: you.page.see("N0AAA", "PONG")},
        "lan-radio": {
            "Type `145.5` under Frequency, and choose Tune":
                lambda: you.page.open().choose("Rig").fill(Frequency="145.5").choose("Tune"),
            "The page shows the new frequency": lambda: you.page.see("145.500"),
            "`Set 05 00 00 50 45 01`": lambda: you.see("Set 05 00 00 50 45 01")},
        "relay-station": {
            "the form is now in Mailbox, in the Relay box":
                lambda: you.page.open().choose("Mailbox", "Relay box").see("Road closed"),
            "Look on N0BBB's page":
                lambda: you.page.open(8075).choose("Mailbox").see("Road closed", "N0AAA")}}


@pytest.mark.parametrize("guide", GUIDES, ids=lambda guide: guide.stem)
def test_the_practice_goes_as_the_guide_says(lab, guide):
    practice = section(guide, "Try it with the simulator")
    assert "```sh" in practice and "```text" in practice
    you = Reader(lab)
    you.follow(practice, prose_of(you).get(guide.stem))


def test_a_file_is_converted_as_the_county_guide_says(lab):
    (lab.folder / "request.213").write_bytes(
        flmsg_file("ics213", {"sb": "Cots", "mg": "We need 12", "p1": "Logistics"}))
    you = Reader(lab)
    you.follow(section("docs/guides/county-forms.md", "Try it with a file"))
    for line in "To: N0EOC", "We need 12", "...RMS_Express_Form_ICS213":
        you.see(line)


@pytest.mark.parametrize("flags", sorted({
    flags for guide in GUIDES for flags in
    re.findall(r"^sudo hambridge init -c /etc/hambridge/hambridge.yaml (.*)", guide.read_text(),
               re.M)}))
def test_the_command_for_the_real_station_writes_a_valid_file(lab, flags):
    reader = Reader(lab)
    reader.run(f"hambridge init {flags} --callsign N0CALL {ANSWERS.get(flags.split()[1], '')}")
    reader.run("hambridge check")
    assert "page: web" in reader.last_output
