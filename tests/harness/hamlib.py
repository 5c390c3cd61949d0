import socket
import subprocess

from .common import LOOPBACK, free_port, wait_for


def rigctl(port, *commands):
    """The real client, against a port that speaks rigctld's protocol."""
    return subprocess.run(["rigctl", "-m", "2", "-r", f"{LOOPBACK}:{port}", *commands],
                          capture_output=True, text=True, timeout=60,
                          errors="replace"  # Hamlib 4.5 may write stray memory to stderr.
                          ).stdout.split()


class Rigctld:
    """The real daemon. `transport` configures the link to it."""

    def __init__(self, *arguments):
        self.port, self.arguments = free_port(), arguments
        self.transport = {"type": "tcp", "port": self.port, "reconnect": "100ms"}
        self.start()

    def start(self):
        self.process = subprocess.Popen(
            ["rigctld", "-T", LOOPBACK, "-t", str(self.port), *self.arguments],
            stderr=subprocess.DEVNULL)

    def stop(self):
        self.process.kill()
        self.process.wait()


class Program:
    """A client of the port, which the test plays."""

    def __init__(self, port):
        def connect():
            try:
                return socket.create_connection((LOOPBACK, port), timeout=30)
            except ConnectionRefusedError:
                return None
        self.socket = wait_for(connect)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.lines = self.socket.makefile()

    def ask(self, line):
        """The first line of the answer, or "" if the port has hung up."""
        try:
            self.socket.sendall(line.encode() + b"\n")
            return self.lines.readline().strip()
        except ConnectionError:
            return ""

    def stop(self):
        self.lines.close()
        self.socket.close()


def shared_icom(lab, more=None, callsign="N0CALL", **options):
    """The simulated Icom, a gateway that shares it, its user, and the port's number."""
    broker, radio, port = lab.broker().start(), lab.icom("pty", "--interval", "1h"), free_port()
    gateway = lab.gateway(broker, {
        "usb": radio.transport, "rig": {"type": "civ", "link": "usb"},
        "share": {"type": "rigctl-port", "rig": "rig", "listen": str(port), "accept": ["rig/*"],
                  **options}, **(more or {})}, callsign=callsign).start()
    user = lab.client(broker, prefix=f"hambridge/{callsign}")
    user.expect("rig/state", power=True)
    user.broker = broker
    return radio, gateway, user, port
