import collections
import contextlib
import getpass
import os
import select
import shutil
import signal
import socket
import subprocess
import threading
import time

from .common import LOOPBACK, ROOT, free_port, wait_for

MOSQUITTO = shutil.which("mosquitto", path=os.environ["PATH"] + ":/usr/sbin")


class Broker:
    """A real mosquitto. It forgets everything when it is killed."""
    speaks_5 = True

    def __init__(self, folder, settings="allow_anonymous true"):
        self.port = free_port()
        self.process = None
        self.config = folder / f"broker-{self.port}.conf"
        self.log = folder / f"broker-{self.port}.log"
        self.config.write_text(
            f"user {getpass.getuser()}\nset_tcp_nodelay true\nmax_queued_messages 1000000\n"
            f"listener {self.port} {LOOPBACK}\n{settings}\n")
        self.command = [MOSQUITTO, "-c", self.config]

    def start(self):
        with self.log.open("w") as log:
            self.process = subprocess.Popen(self.command, stderr=log, cwd=self.config.parent)
        wait_for(lambda: " running" in self.log.read_text(), what=self.log.read_text)
        return self

    def stop(self, how=signal.SIGKILL):
        if self.process:
            self.process.send_signal(how)
            self.process.wait()


class Aedes(Broker):
    """A real aedes, which has no MQTT 5."""
    speaks_5 = False

    def __init__(self, folder):
        super().__init__(folder)
        self.websocket_port = free_port()
        self.command = ["node", ROOT / "tests/harness/aedes.js", str(self.port),
                        str(self.websocket_port)]


class Uplink:
    """The network between the gateway and a broker, which can fail while the broker stays up."""

    def __init__(self, broker):
        self.target = (LOOPBACK, broker.port)
        self.port = free_port()
        self.server = socket.create_server((LOOPBACK, self.port))
        self.up = True
        self.swallow = None  # "outward" or "inward": those bytes vanish
        self.swallowed = b""
        self.hangs_up_on = lambda _data: False  # judges what the gateway sends
        self.delay = 0  # of what the gateway sends, in seconds
        self.under_way = collections.deque()
        self.peers = {}
        self.running = True
        self.thread = threading.Thread(target=self.relay, daemon=True)
        self.thread.start()

    def cut(self):
        self.up = False
        wait_for(lambda: not self.peers)
        self.swallow = None

    def restore(self):
        self.up = True

    def stop(self):
        self.cut()
        self.running = False
        self.thread.join()
        self.server.close()

    def relay(self):
        while self.running:
            for ready in select.select([self.server, *self.peers], [], [], 0.02)[0]:
                if ready is self.server:
                    self.accept()
                elif ready in self.peers:
                    self.forward(ready)
            while self.under_way and self.under_way[0][0] <= time.monotonic():
                _, sink, data = self.under_way.popleft()
                with contextlib.suppress(OSError):
                    sink.sendall(data)
            while self.peers and not self.up:
                self.hang_up(next(iter(self.peers)))

    def accept(self):
        near = self.server.accept()[0]
        with contextlib.suppress(OSError):
            if self.up:
                far = socket.create_connection(self.target)
                for end in near, far:
                    end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self.peers.update({near: (far, "outward"), far: (near, "inward")})
                return
        near.close()

    def forward(self, source):
        sink, direction = self.peers[source]
        with contextlib.suppress(OSError):
            data = source.recv(65536)
            if data and not (direction == "outward" and self.hangs_up_on(data)):
                if direction == self.swallow:
                    self.swallowed += data
                elif direction == "outward" and (self.delay or self.under_way):
                    self.under_way.append((time.monotonic() + self.delay, sink, data))
                else:
                    sink.sendall(data)
                return
        self.hang_up(source)

    def hang_up(self, end):
        other = self.peers[end][0]
        for each in end, other:
            each.close()
            del self.peers[each]
