import base64
import os
from datetime import datetime
from types import SimpleNamespace

import pytest
from harness.common import wait_for
from harness.form_files import PatFolder, b2f, read_b2f, winlink_variables, winlink_xml

FORM = {"recipients": ["n0bbb", "eoc@example.org"], "form": "ICS 213", "subject": "Cots",
        "values": {"from": "Shelter 4", "message": "12 cots"}}
XML_NAME = "RMS_Express_Form_ICS213_Initial_Viewer.xml"


@pytest.fixture
def site(lab):
    broker, pat = lab.broker().start(), PatFolder(lab.folder)
    return SimpleNamespace(pat=pat, gateway=lab.gateway(broker, {"mail": pat.plugin}),
                           user=lab.client(broker))


def started(site):
    site.gateway.start()
    site.user.health("mail", up=True)
    return site.gateway, site.pat, site.user


def test_a_form_goes_into_the_outbox_and_is_reported_when_pat_has_passed_it_on(site):
    gateway, pat, user = started(site)
    done = user.ask("mail/send", FORM)
    file, = pat.outbox()
    assert (file.stem, done["acked"]) == (done["message_id"], [])
    gateway.kill()
    assert not user.all("mail/sent")
    head, body, files = read_b2f(pat.pass_on(file))
    assert {"To: N0BBB", "To: SMTP:eoc@example.org", "From: N0CALL"} <= set(head)
    assert b"From: Shelter 4\r\n" in body and b"12 cots" in body
    assert winlink_variables(files[XML_NAME]) == {
        "fm_name": "Shelter 4", "subjectline": "Cots", "message": "12 cots"}
    gateway.start()
    assert user.expect("mail/sent")["message_id"] == done["message_id"]


def test_what_waits_for_pat_is_listed_through_a_restart_until_it_has_gone(site):
    gateway, pat, user = started(site)
    first = user.ask("mail/send", FORM)
    file, = pat.outbox()
    second = user.ask("mail/send", {**FORM, "subject": "Water"})
    listed = user.ask("mail/waiting", {})["messages"]
    assert [(each["message_id"], each["subject"]) for each in listed] == [
        (second["message_id"], "Water"), (first["message_id"], "Cots")]
    gateway.stop()
    pat.pass_on(file)
    gateway.start()
    assert "since_ms" not in user.expect("mail/sent")
    left, = user.ask("mail/waiting", {})["messages"]
    assert left["subject"] == "Water"
    apart = datetime.fromisoformat(left["since"]) - datetime.fromisoformat(listed[0]["since"])
    assert abs(apart.total_seconds()) < 0.1


def test_a_form_that_is_passed_on_again_is_mailed_once_even_if_pats_folders_were_emptied(site):
    gateway, pat, user = started(site)
    form = {**FORM, "origin": {"author": "N0AAA", "message_id": "abc_1"}}
    first = user.ask("mail/send", form)
    assert user.ask("mail/send", form)["message_id"] == first["message_id"]
    file, = pat.outbox()
    pat.pass_on(file)
    user.expect("mail/sent")
    (pat.own / "sent" / file.name).unlink()
    gateway.stop()
    gateway.start()
    wait_for(lambda: user.all("status").count("online") == 2)
    assert user.ask("mail/send", form)["message_id"] == first["message_id"]
    assert pat.outbox() == []


def test_a_message_appears_in_the_outbox_only_by_a_rename(site, lab):
    trace = lab.folder / "trace"
    site.gateway.start(wrapper=["strace", "-Df", "-e", "trace=%file", "-o", trace],
                       env=os.environ | {"ASAN_OPTIONS": "detect_leaks=0"})
    site.user.health("mail", up=True)
    name = site.user.ask("mail/send", FORM)["message_id"] + ".b2f"
    calls = [line for line in trace.read_text().splitlines() if f"/out/{name}" in line]
    assert any(" rename" in each for each in calls) and not any(" open" in each for each in calls)


def test_mail_is_delivered_once_with_its_files_also_if_it_came_while_we_were_down(site):
    gateway, pat, user = started(site)
    xml = winlink_xml("ICS213_Initial_Viewer.html", {"message": "12 cots"})
    pat.receive("A", b2f("A", b"Text\r\n", {XML_NAME: xml, "../map.png": b"\x89\r\n"}))
    assert user.expect("mail/form", form="ICS 213")["values"]["message"] == "12 cots"
    file = user.expect("mail/file")
    assert (file["filename"], base64.b64decode(file["data"])) == ("map.png", b"\x89\r\n")
    gateway.stop()
    pat.receive("B", b2f("B", b"Caf\xe9\r\n"))
    os.utime(pat.own / "in/B.b2f", (1e9, 1e9))
    gateway.start()
    assert user.expect("mail/form", form="EMAIL")["values"]["message"] == "Café"
    assert [each["message_id"] for each in user.all("mail/form")] == ["A", "B"]


def test_old_mail_is_passed_over_at_the_first_start(site):
    for name in "OLD", "NEW":
        site.pat.receive(name, b2f(name, b"x"))
    os.utime(site.pat.own / "in/OLD.b2f", (1e9, 1e9))
    _, _, user = started(site)
    user.health("mail", old_mail=1, forms=1)
    assert user.expect("mail/form")["message_id"] == "NEW"


def test_a_file_that_pat_is_still_writing_is_delivered_when_it_is_whole(site):
    _, pat, user = started(site)
    whole = b2f("A", b"All of the text\r\n")
    pat.receive("A", whole[:-5])
    user.health("mail", bad_message=1)
    pat.receive("A", whole)
    assert user.expect("mail/form")["values"]["message"] == "All of the text"


def test_nothing_is_handed_to_pat_while_inhibited_or_for_a_bad_address(site):
    _, pat, user = started(site)
    assert "'a b'" in user.ask("mail/send", {**FORM, "recipients": ["a b"]})["error"]
    user.ask("host/inhibit", {"on": True})
    assert user.ask("mail/send", FORM)["code"] == "inhibited"
    assert pat.outbox() == []


def test_a_wrong_callsign_is_named_and_the_form_waits_for_the_folder(site):
    other = site.pat.own.rename(site.pat.own.with_name("N0ZZZ"))
    site.gateway.start()
    site.user.health("mail", up=False, reason="a folder for N0ZZZ, and none for N0CALL")
    site.user.publish("mail/send", FORM)
    site.user.expect("mail/response/send", status="queued")
    other.rename(site.pat.own)
    site.user.expect("mail/response/send", status="done")
    assert len(site.pat.outbox()) == 1
