"""`hambridge doctor` on ports, radios, reflectors and modem programs."""
import json
import os
import shutil
import subprocess

import pytest
from harness.channel import FAST_HF
from harness.common import HAMBRIDGE, LOOPBACK, ROOT, free_port, wait_for
from harness.doctor import doctor, symptom
from harness.radio import frame
from harness.reflector import PROTOCOLS, SimulatedReflector


@symptom("No texts")
def test_a_trial_transmits_nothing_and_leaves_all_that_waits(site):
    site.start()
    site.radio.unplug()
    site.user.health("dv", up=False)
    site.user.publish("dv/send", json.dumps({"id": "a", "text": "in the queue"}))
    site.user.expect("dv/response/send", id="a", status="queued")
    site.gateway.stop()
    site.user.publish("dv/send", json.dumps({"id": "b", "text": "at the broker"}))
    site.radio.plug_in()
    doctor(site.gateway, "is open", "a test message came back", "nothing has arrived",
           "MiB are free")
    assert site.radio.drain() == b"" and site.user.all("status")[-1] == "offline"
    site.start()
    wait_for(lambda: site.radio.texts() == ["in the queue", "at the broker"])


def test_a_running_gateway_is_asked_and_its_port_left_alone(site):
    site.start()
    site.radio.hear("hello")
    site.user.expect("dv/text")
    doctor(site.gateway, "The gateway is running", "is open", "texts: 1,",
           "transmitting is allowed")
    assert site.user.health("usb")["counters"]["opens"] == 1


@symptom("No texts")
@symptom("Only `noise` rises")
@symptom("`bad_text_check` rises")
@pytest.mark.parametrize("arrives, cause, fails", [
    (bytes.fromhex("FEFE00A4000040074001FD") * 2, "the radio's control port", True),
    (bytes.fromhex("80F8E0007880FE9E0080F8F87800E0") * 4, "Set 'baud'", True),
    (b"[SOB]another program's data[EOB]\r\n", "not DV text", False),
    (frame("hello").replace(b"hello", b"jello"), "texts came damaged, 1 of 1", False),
])
def test_what_arrives_on_the_dv_port(site, arrives, cause, fails):
    site.start().user.health("dv", up=True)
    site.radio.say(arrives)
    doctor(site.gateway, cause, fails=fails)


def test_a_trial_hears_the_wrong_port_too(lab, station):
    radio = lab.network_radio().plug_in()
    gateway = station(usb=radio.transport, rig={"type": "civ", "link": "usb"})
    with subprocess.Popen([HAMBRIDGE, "doctor", "-c", gateway.save(), "--listen", "3s"],
                          stdout=subprocess.PIPE, text=True) as trial:
        radio.say(frame("hello"))
        assert "the radio's data port" in trial.communicate()[0]


@symptom("The port is missing")
def test_a_port_that_is_missing_or_taken(site, station):
    other = station(usb={"type": "serial", "device": "/dev/ttyUSB99"},
                    dv={"type": "dvtext", "link": "usb"})
    doctor(other, "FAULT  /dev/ttyUSB99", "cannot be tried until 'usb' works", fails=True)
    site.start().user.health("usb", up=True)
    other.plugins["usb"] = site.radio.transport
    doctor(other, "in use by another program", fails=True)


@symptom("The port is missing, or refused")
def test_a_port_that_this_user_may_not_open(site):
    os.chmod(site.radio.path, 0)
    as_user = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    ran = subprocess.run([*as_user, HAMBRIDGE, "doctor", "-c", site.gateway.save(), "--listen",
                          "1s"], capture_output=True, text=True, timeout=60)
    assert ran.returncode == 1 and "usermod -aG dialout" in ran.stdout


@symptom("The port is missing")
def test_modem_manager(lab, site):
    shutil.copy("/bin/cat", lab.folder / "ModemManager")
    with subprocess.Popen(lab.folder / "ModemManager", stdin=subprocess.PIPE):
        doctor(site.gateway, "disable --now ModemManager")


@symptom("Health warns of the radio's MY")
def test_the_radios_model_and_address(lab, station):
    gateway = station(usb=lab.icom("serial").transport, rig={"type": "civ", "link": "usb"})
    doctor(gateway, "the radio is an IC-705", "145.670000 MHz DV")
    gateway.config["station"]["callsign"] = "N0BBB"
    gateway.plugins["dv"] = {"type": "dvtext", "link": "rig.dv"}
    doctor(gateway, "Set MY in the radio")
    gateway.plugins["rig"].update(address="70", timeout="100ms")
    doctor(gateway, "address: A4", fails=True)


@symptom("The LAN radio is busy")
def test_a_lan_radio_that_is_busy_or_refuses_the_password(lab, station):
    lan = lab.icom("lan").transport
    doctor(station(lan={**lan, "password": "wrong"}), "wrong user name or password", fails=True)
    busy = lab.icom("lan", "--busy", port=free_port()).transport
    doctor(station(lan=busy), "is busy", fails=True)


@symptom("A reflector gives no answer")
@pytest.mark.parametrize("plugin, cause", [
    ({"type": "fldigi"}, "is fldigi running"),
    ({"type": "js8call"}, "JS8Call"),
    ({"type": "reflector", "host": LOOPBACK, "name": "XLX999", "module": "A"}, "no answer from"),
])
def test_a_program_that_is_not_there(station, plugin, cause):
    doctor(station(it={**plugin, "port": free_port()}), "FAULT", cause, fails=True)


@symptom("A reflector gives no answer, or refuses the link")
@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_a_reflector_that_bars_the_station(lab, station, protocol):
    reflector = lab.own(SimulatedReflector(lab.folder, "--bar", "N0CALL"))
    doctor(station(xlx=reflector.transport(protocol)), "FAULT", "refuses the link",
           "N0CALL is barred", fails=True)


@symptom("A reflector gives no answer, or refuses the link")
def test_a_reflector_that_lacks_the_module(lab, station):
    reflector = lab.own(SimulatedReflector(lab.folder, "--modules", "A"))
    doctor(station(xlx=reflector.transport("dextra", module="Z")), "no such module Z", fails=True)
    doctor(station(xlx=reflector.transport("dextra")), "Faults: 0")
    assert not any(line.startswith("TX") for line in reflector.lines())


@symptom("Fragments, but no form")
def test_fragments_but_no_form(lab, station):
    air = lab.network_radio().plug_in()
    gateway = station(air=air.transport, hf={"type": "saamfram", "link": "air", **FAST_HF})
    gateway.config["station"]["transmit"] = False
    gateway.start()
    air.say(b" N0AAA: @NET  BOS [F1,2]{DATA~52ed7ca9_122f7938~N0AAA;N0BBB~~49~ROAD~ICS [QN]"
            b"EOM N0AAA ")
    doctor(gateway, "can ask for the missing parts")


@symptom("A macro is refused")
def test_macros_that_key_while_transmitting_is_off(lab, station):
    folder = shutil.copytree(ROOT / "config/macros/kenwood", lab.folder / "macros")
    (folder / "MACRO/CARRIER.MAC").write_text("radcmd TX;\ndelay 500\nradcmd RX;\n")
    radio = lab.network_radio().plug_in()
    gateway = station(usb=radio.transport,
                      cat={"type": "mmi", "link": "usb", "directory": "macros"})
    gateway.config["station"]["transmit"] = False
    doctor(gateway, "refused while transmitting is off: MACRO/CARRIER.MAC\n", "macros were not run")
    assert radio.drain() == b""
