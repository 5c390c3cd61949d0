"""`hambridge doctor` on the way to a broker."""
import subprocess

import pytest
from harness.common import LOOPBACK
from harness.doctor import doctor, symptom
from harness.gateway import hambridge


@symptom("A request gets no response")
@symptom("The page has it")
@pytest.mark.parametrize("version", ["5", "3.1.1"])
@pytest.mark.parametrize("password, rule, cause", [
    ("wrong", "readwrite", "password"), ("right", "read", "access list"),
    ("right", "write", "access list")])
def test_the_brokers_login_and_access_list(lab, station, version, password, rule, cause):
    subprocess.run(["mosquitto_passwd", "-c", "-b", lab.folder / "users", "club", "right"],
                   check=True)
    (lab.folder / "acl").write_text(f"user club\ntopic {rule} hambridge/#\n")
    broker = lab.broker("password_file users\nacl_file acl").start()
    gateway = station(club={"type": "mqtt-bridge", "broker": f"mqtt://{LOOPBACK}:{broker.port}",
                            "user": "club", "password": password, "version": version})
    doctor(gateway, "FAULT", cause, fails=True)


@symptom("The broker \"hung up")
def test_a_broker_that_wants_tls(lab, station, certificates):
    _, port = lab.secured_broker(certificates, "localhost")
    doctor(station(club={"type": "mqtt-bridge", "broker": f"mqtt://{LOOPBACK}:{port}"}),
           "mqtts://", fails=True)


@symptom("The broker \"hung up")
def test_a_broker_that_has_no_retained_messages(lab, station):
    broker = lab.broker("allow_anonymous true\nretain_available false").start()
    gateway = station(club={"type": "mqtt-bridge", "broker": f"mqtt://{LOOPBACK}:{broker.port}",
                            "version": "3.1.1"})
    doctor(gateway, "retain: false", fails=True)
    gateway.plugins["club"]["retain"] = False
    doctor(gateway, "a test message came back")


@symptom("One large form")
@symptom("The page has it")
def test_a_broker_that_finds_a_message_too_large_or_is_away(lab):
    broker = lab.broker("allow_anonymous true\nmax_packet_size 700").start()
    user, radio = lab.client(broker), lab.serial_radio()
    gateway = lab.dv_gateway(broker, radio.plug_in()).start()
    user.health("dv", up=True)
    radio.hear("x" * 900)
    doctor(gateway, "too large for the broker")
    broker.stop()
    radio.hear("kept")
    doctor(gateway, "cannot be reached", "events are kept for the broker", fails=True)


@symptom("The page has it")
def test_events_that_publish_leaves_out(site):
    site.gateway.plugins["club"]["publish"] = ["dv/position"]
    doctor(site.gateway, "only the events in 'publish': dv/position")


@symptom("The bridge connects and is dropped")
def test_two_gateways_with_one_client_id(lab, site, version):
    twin = lab.dv_gateway(site.uplink, lab.network_radio().plug_in(), name="twin")
    twin.plugins["club"].update(site.gateway.plugins["club"])
    site.start().gateway.stop()
    assert "online already" not in hambridge("doctor", "-c", twin.save(), "--listen", "1s").stdout
    site.start()
    doctor(twin, "is online already", "a test message came back")
    assert site.user.all("status")[-1] == "online"
    twin.start().expect_log("uses the client id")
    doctor(twin, "FAULT", "uses the client id 'hambridge-N0CALL-club'", fails=True)
