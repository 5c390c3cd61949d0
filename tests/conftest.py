import contextlib
import subprocess
from types import SimpleNamespace

import pytest
from harness.broker import Aedes, Broker, Uplink
from harness.client import Client
from harness.common import LOOPBACK, free_port, wait_for
from harness.gateway import Gateway
from harness.icom import SimulatedIcom
from harness.radio import FAST_DV, NetworkRadio, SerialRadio
from harness.scripted_broker import ScriptedBroker


class Lab(contextlib.ExitStack):
    """Makes the parts of a test, and stops them afterwards."""

    def __init__(self, folder):
        super().__init__()
        self.folder = folder

    def own(self, part):
        self.callback(part.stop)
        return part

    def broker(self, *settings):
        return self.own(Broker(self.folder, *settings))

    def aedes(self):
        return self.own(Aedes(self.folder))

    def secured_broker(self, folder, served, more=""):
        """A running broker, and the port of its second listener, which has TLS."""
        port = free_port()
        broker = self.broker(f"allow_anonymous true\nlistener {port} {LOOPBACK}\n{more}\n"
                             f"certfile {folder}/{served}.crt\nkeyfile {folder}/{served}.key")
        return broker.start(), port

    def uplink(self, broker):
        return self.own(Uplink(broker))

    def client(self, broker, **options):
        return self.own(Client(broker.port, version5=broker.speaks_5, **options))

    def serial_radio(self, name="radio"):
        return self.own(SerialRadio(self.folder / name))

    def network_radio(self):
        return self.own(NetworkRadio())

    def icom(self, kind, *arguments, **options):
        return self.own(SimulatedIcom(self.folder, kind, *arguments, **options))

    def gateway(self, broker, plugins, name="gateway", callsign="N0CALL", transmit=True, **bridge):
        gateway = Gateway(self.folder, name, {
            "station": {"callsign": callsign, "transmit": transmit},
            "plugins": {
                **plugins,
                "club": {"type": "mqtt-bridge", "broker": f"mqtt://{LOOPBACK}:{broker.port}",
                         "accept": ["*/*"], "reconnect": "100ms", **bridge}}})
        self.callback(lambda: print(f"--- {name}\n{gateway.log()[-6000:]}"))
        return self.own(gateway)

    def dv_gateway(self, broker, radio, **options):
        return self.gateway(broker, {"usb": dict(radio.transport), "dv": dict(FAST_DV)}, **options)


@pytest.fixture
def lab(tmp_path):
    with Lab(tmp_path) as made:
        yield made


@pytest.fixture
def site(request, lab):
    """A radio on a pty, a broker behind an uplink, a user, and a gateway not yet started."""
    chosen = request.node.callspec.params if hasattr(request.node, "callspec") else {}
    broker = (lab.aedes() if chosen.get("version") == "aedes" else lab.broker()).start()
    made = SimpleNamespace(broker=broker, uplink=lab.uplink(broker), user=lab.client(broker),
                           radio=lab.serial_radio().plug_in())
    made.gateway = lab.dv_gateway(made.uplink, made.radio)

    def start(**options):
        before = made.user.all("status").count("online")
        made.gateway.start(**options)
        wait_for(lambda: made.user.all("status").count("online") > before)
        return made
    made.start = start
    return made


@pytest.fixture
def station(lab):
    """Makes a gateway of the plugins given, with no broker."""
    return lambda **plugins: lab.own(Gateway(lab.folder, "station", {
        "station": {"callsign": "N0CALL", "transmit": True}, "plugins": plugins}))


@pytest.fixture(params=["5", "3.1.1", "aedes"])
def version(request, site):
    """mosquitto with either version, and aedes with the version left out."""
    if request.param != "aedes":
        site.gateway.plugins["club"]["version"] = request.param
    return request.param


@pytest.fixture
def played(lab):
    """A broker that the test plays itself, a radio, and a gateway not yet started."""
    broker, radio = lab.own(ScriptedBroker()), lab.serial_radio().plug_in()
    return broker, radio, lab.dv_gateway(broker, radio)


@pytest.fixture(scope="session")
def certificates(tmp_path_factory):
    folder = tmp_path_factory.mktemp("certificates")
    signed = ["-CA", "ca.crt", "-CAkey", "ca.key", "-addext", "basicConstraints=CA:FALSE"]
    for name, extra in [("ca", []), ("stranger", []), ("client", signed),
                        ("localhost", signed + ["-addext", "subjectAltName=DNS:localhost"]),
                        ("other", signed + ["-addext", "subjectAltName=DNS:other.invalid"])]:
        subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                        "ec_paramgen_curve:prime256v1", "-nodes", "-subj", f"/CN={name}",
                        "-keyout", f"{name}.key", "-out", f"{name}.crt", *extra],
                       cwd=folder, check=True, capture_output=True)
    return folder
