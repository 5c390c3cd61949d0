"""Our Icom LAN client against wfview's server, and our simulated radio against Hamlib."""
import socket
import subprocess

from harness.common import LOOPBACK, wait_for

WFSERVER_SETTINGS = r"""[General]
AudioSystem=0

[Radios]
1\RigCIVuInt=164
1\RigName=IC-705
1\SerialPortRadio={device}
1\SerialPortBaud=115200
1\AudioInput=default
1\AudioOutput=default
1\WaterfallFormat=0
size=1

[Server]
ServerEnabled=true
ServerControlPort=50001
ServerCivPort=50002
ServerAudioPort=50003
Users\1\Username=club
Users\1\Password=~~zz{{Test123
Users\1\UserType=0
Users\size=1
"""


class Wfserver:
    def __init__(self, folder, device):
        assert [name for _, name in socket.if_nameindex()] == ["lo"], (
            "wfserver listens on every interface; 'scripts/test --peers' isolates it")
        self.log_file = folder / "wfserver.log"
        settings = folder / "wfserver.ini"
        settings.write_text(WFSERVER_SETTINGS.format(device=device))
        # With stdin at its end, it would spin.
        self.process = subprocess.Popen(
            ["/usr/bin/wfserver", "-s", settings, "-l", self.log_file], stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL, env={"HOME": str(folder), "XDG_RUNTIME_DIR": str(folder)})

    def stop(self):
        self.process.terminate()
        self.process.communicate(timeout=30)


def test_mqtt_controls_a_radio_through_wfserver(lab):
    broker = lab.broker().start()
    radio, user = lab.icom("pty", "--interval", "1h"), lab.client(broker)
    server = lab.own(Wfserver(lab.folder, radio.device))
    gateway = lab.gateway(broker, {
        "lan": {"type": "icom-lan", "host": LOOPBACK, "user": "club", "password": "wrong"},
        "rig": {"type": "civ", "link": "lan"},
        "dv": {"type": "dvtext", "link": "rig.dv"}}).start()
    user.health("lan", up=False, reason="wrong user name or password")
    gateway.plugins["lan"]["password"] = "~~zz{Test123"
    gateway.reload()

    user.expect("rig/state", frequency_hz=145670000, mode="DV")
    for hz in range(145000000, 145500000, 12500):
        assert user.ask("rig/set", {"frequency_hz": hz}).get("frequency_hz") == hz
    radio.expect("Set 05 00 75 48 45 01")
    assert len([line for line in radio.lines() if line.startswith("Set 05")]) == 40
    assert user.send("Through wfserver")["status"] == "done"
    user.expect("dv/text", text="Copied: Through wfserver")

    assert user.ask("rig/ptt", {"on": True})["status"] == "done"
    gateway.stop()
    assert "PTT on" in radio.lines() and not radio.keyed()
    wait_for(lambda: "token disconnect request" in server.log_file.read_text())


def test_hamlib_drives_the_simulated_radio(lab):
    radio = lab.icom("pty")

    def rigctl(*commands):
        ic705 = ["-m", "3085", "-r", radio.device, "-s", "115200"]
        return subprocess.run(["rigctl", *ic705, *commands],
                              capture_output=True, text=True, timeout=60, check=True,
                              errors="replace").stdout.split()

    # One process sets and another reads, so that Hamlib's cache cannot answer.
    assert rigctl("f") == ["145670000"]
    assert rigctl("F", "14074000", "M", "PKTUSB", "0", "L", "RFPOWER", "1") == []
    assert rigctl("f", "m")[:2] == ["14074000", "PKTUSB"]
    assert list(map(float, rigctl("l", "RFPOWER", "l", "RAWSTR"))) == [1, 60]
    assert rigctl("T", "1") == []
    radio.expect("PTT on")
    assert list(map(float, rigctl("t", "l", "SWR"))) == [1, 1.5]
    assert rigctl("T", "0") == [] and not radio.keyed()
