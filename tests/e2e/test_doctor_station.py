"""`hambridge doctor` on the file, the gate, the bridges, the clock, the disk and the service."""
import json
import os
import resource
import shutil
import socket
import sqlite3
import subprocess
import time

import pytest
from harness.common import HAMBRIDGE, LOOPBACK, free_port, wait_for
from harness.doctor import doctor, symptom
from harness.gateway import hambridge
from harness.radio import frame


@symptom("It exits with code 2")
def test_a_mistake_in_the_file(site):
    site.gateway.plugins["usb"]["boud"] = 9600
    ran = hambridge("doctor", "-c", site.gateway.save())
    assert ran.returncode == 2 and "'boud'" in ran.stderr and "'baud'" in ran.stderr


@symptom("It exits with code 1")
def test_a_folder_that_another_gateway_has(lab, site):
    site.start()
    other = lab.gateway(site.broker, {}, name="other", callsign="N0BBB")
    other.config["data_dir"] = site.gateway.config["data_dir"]
    doctor(other, "another gateway, N0CALL, is using", "its own 'data_dir'", fails=True)


@symptom("`transmit_disabled`, `inhibited`")
def test_a_closed_gate(site):
    site.gateway.plugins["bot"] = {"type": "bot", "listen": "dv"}
    site.start().user.ask("host/inhibit", json.dumps({"on": True}))
    doctor(site.gateway, "transmitting is inhibited")
    site.gateway.config["station"]["transmit"] = False
    doctor(site.gateway, "has not read the file's 'transmit'")
    site.gateway.stop()
    doctor(site.gateway, "transmitting is inhibited", "only listens", "it cannot answer")


@symptom("`queued`, and then `expired`")
@symptom("A bot, route or relay falls silent")
def test_spent_airtime(site):
    site.gateway.config["gate"] = {"airtime_budget": "2s", "longest_transmission": "2s"}
    site.gateway.plugins["dv"] = {"type": "dvtext", "link": "usb"}
    site.start().user.health("dv", up=True)
    for _ in range(4):
        site.user.publish("dv/send", json.dumps({"text": "x" * 20}))
    doctor(site.gateway, "is waiting", "raise 'airtime_budget'")


@symptom("`queued`, and then `expired`")
def test_a_request_that_waits_for_its_link(site):
    site.start().user.health("dv", up=True)
    site.radio.unplug()
    site.user.publish("dv/send", {"id": "a", "text": "waits"})
    site.user.expect("dv/response/send", id="a", status="queued")
    doctor(site.gateway, f"FAULT  {site.radio.path}", "until 'usb' works", fails=True)


@symptom("The bot is silent")
@symptom("A route does nothing")
def test_a_bot_that_ignores_a_station_and_a_route_that_matches_nothing(site):
    site.gateway.plugins["bot"] = {"type": "bot", "listen": "dv", "rate_limit": 1}
    site.gateway.config["routes"] = [
        {"from": "dv/text", "match": {"text": "PI"}, "to": "dv/send", "with": {"text": "x"}}]
    site.start().user.health("dv", up=True)
    site.radio.say(frame("PING", to="N0CALL") + frame("TIME", to="N0CALL"))
    doctor(site.gateway, "asked too often", "as in !PING", "must fit the whole value")


@symptom("The page is out of reach")
def test_the_pages_address(lab, station):
    taken = lab.enter_context(socket.create_server((LOOPBACK, 0)))
    gateway = station(page={"type": "web", "listen": f"{LOOPBACK}:{taken.getsockname()[1]}"})
    doctor(gateway, "in use", "only this computer can open the page", fails=True)
    gateway.plugins["page"].update(listen=f"0.0.0.0:{free_port()}", token="sixteen-characters")
    doctor(gateway, "add it to 'hosts'")


def test_pats_mailbox(lab, station):
    gateway = station(mail={"type": "winlink", "mailbox": "pat"})
    doctor(gateway, "Start Pat once", fails=True)
    (lab.folder / "pat/N0CALL/in").mkdir(parents=True)
    doctor(gateway, "Pat's mailbox is at")


@symptom("It exits with code 1")
def test_the_clock_and_a_journal_of_a_newer_version(site):
    site.start().gateway.stop()
    with sqlite3.connect(site.gateway.journal) as journal:
        journal.execute("PRAGMA user_version = 99")
    journal.close()
    doctor(site.gateway, "the clock", time.strftime("says %Y-", time.gmtime()), "upgrade",
           fails=True)


@symptom("`host` is down")
def test_a_disk_that_takes_no_more_while_the_gateway_runs(site):
    site.start().user.health("dv", up=True)
    resource.prlimit(site.gateway.process.pid, resource.RLIMIT_FSIZE, (0, resource.RLIM_INFINITY))
    site.radio.hear("not saved")
    doctor(site.gateway, "FAULT  the journal cannot be written", fails=True)


@pytest.fixture
def as_service(tmp_path):
    """Runs a script with an /etc/hambridge and a /var/lib/hambridge of its own."""
    if subprocess.run(["unshare", "-m", "mount", "-t", "tmpfs", "x", "/var/lib"]).returncode:
        pytest.skip("needs the right to mount")
    (tmp_path / "etc/hambridge").mkdir(parents=True)
    start = ("cp /etc/passwd /etc/group etc; mount --bind etc /etc; mount -t tmpfs x /var/lib;"
             "mount -t tmpfs x /home;")
    return lambda script: subprocess.run(
        ["unshare", "-m", "sh", "-ec", start + script], cwd=tmp_path, text=True, timeout=60,
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
        env={**os.environ, "PATH": f"{HAMBRIDGE.parent}:{os.environ['PATH']}"}).stdout


@symptom("The service does not start")
@symptom("`check` says that a variable")
@symptom("A bot's program fails")
@symptom("`host` is down")
def test_the_services_file_is_found_with_its_secrets_and_its_limits(as_service, lab, site):
    assert "write one with 'hambridge init'" in as_service("hambridge doctor")
    site.gateway.plugins["club"].update(user="club", password="${MQTT_PASSWORD}")
    site.gateway.plugins["bot"] = {"type": "bot", "listen": "dv",
                                   "commands": {"WX": {"program": ["/home/wx"]}}}
    site.gateway.plugins["mail"] = {"type": "winlink", "mailbox": "/home/pi/pat"}
    del site.gateway.config["data_dir"]
    shutil.copy(site.gateway.save(), lab.folder / "etc/hambridge/hambridge.yaml")
    setup = "cp /bin/true /home/wx; "
    assert "not in /etc/hambridge/environment" in as_service(setup + "hambridge doctor")
    (lab.folder / "etc/hambridge/environment").write_text("# Secrets\r\nMQTT_PASSWORD='a b'\r\n")
    assert "systemctl start" in as_service(setup + "hambridge run")
    found = as_service(setup + "mount -o remount,size=1m /var/lib; hambridge doctor --listen 1s")
    for cause in ("the service may not open", "cannot see /home/wx", "FAULT  1 MiB are free",
                  "cannot see /home/pi/pat, which 'mailbox' names"):
        assert cause in found
    found = as_service(setup + "mount -o remount,ro /var/lib; hambridge doctor --listen 1s")
    assert "Read-only file system" in found


def test_history_and_backup_find_station_yaml_and_need_no_secret(lab, site):
    site.start().radio.hear("kept")
    site.user.expect("dv/text")
    site.gateway.plugins["club"].update(user="club", password="${NOT_SET_ANYWHERE}")
    shutil.copy(site.gateway.save(), lab.folder / "station.yaml")
    assert "NOT_SET_ANYWHERE" in hambridge("check", cwd=lab.folder).stderr
    wait_for(lambda: '"kept"' in hambridge("history", cwd=lab.folder).stdout)
    assert hambridge("backup", "copy", cwd=lab.folder).returncode == 0
