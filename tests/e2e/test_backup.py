"""hambridge backup, and starting from what it wrote."""
import shutil

import pytest
from harness.common import wait_for
from harness.gateway import hambridge
from harness.radio import frame


@pytest.mark.parametrize("restored", ["folder", "database alone"])
def test_a_backup_made_under_load_is_whole_and_transmits_nothing(site, tmp_path, restored):
    site.gateway.config["routes"] = [
        {"from": "dv/text", "match": {"text": "pass it on"}, "to": "dv/send",
         "with": {"text": "routed"}}]
    site.start().user.send("once", id="once")
    site.radio.say(b"\x13" + frame("pass it on"))  # XOFF, so that requests wait.
    site.user.expect("dv/text", text="pass it on")
    site.user.publish("dv/send", {"id": "waiting", "text": "waiting"})
    site.user.expect("dv/response/send", id="waiting", status="queued")
    site.radio.say(frame("noise") * 3000)
    made = hambridge("backup", "-c", site.gateway.file, tmp_path / "new/backup")
    assert made.returncode == 0, made.stderr
    site.radio.say(b"\x11")
    wait_for(lambda: sorted(site.radio.texts()) == ["once", "routed", "waiting"])
    site.gateway.stop()

    shutil.rmtree(site.gateway.journal.parent)
    shutil.copytree(tmp_path / "new/backup", site.gateway.journal.parent)
    if restored == "database alone":
        (site.gateway.journal.parent / "inhibited").unlink()
    site.start().user.expect("dv/response/send", id="waiting", code="inhibited")
    assert site.gateway.query("PRAGMA integrity_check") == "ok"
    site.user.ask("host/inhibit", {"on": False})
    site.gateway.stop()
    assert site.start().user.send("once", id="once")["code"] == "duplicate"
    assert site.user.send("new")["status"] == "done"
    assert site.radio.texts()[3:] == ["new"]
    assert "pass it on" in hambridge("history", "-c", site.gateway.file, "--limit", 9999).stdout


def test_a_backup_overwrites_nothing_and_names_what_is_wrong(site, tmp_path):
    early = hambridge("backup", "-c", site.gateway.save(), tmp_path / "backup")
    assert early.returncode == 1 and "journal.sqlite3" in early.stderr
    assert not (tmp_path / "backup").exists()
    site.start()
    for taken in site.gateway.journal.parent, site.gateway.file:
        again = hambridge("backup", "-c", site.gateway.file, taken)
        assert again.returncode == 2 and "new or empty folder" in again.stderr
    assert hambridge("backup", "-c", site.gateway.file, site.gateway.file / "x").returncode == 1
