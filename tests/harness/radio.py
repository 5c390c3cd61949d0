import contextlib
import ctypes
import fcntl
import os
import pty
import re
import select
import socket
import struct
import termios
import threading
import tty

from .common import LOOPBACK, free_port, wait_for

RESERVED = bytes.fromhex("000d11131a242ce7effdfeff")
FAST_DV = {"type": "dvtext", "link": "usb", "gap": "0s", "bytes_per_second": 100000}


def frame(text, sender="N0AAA", to="CQCQCQ"):
    """A DV text frame, made without any of the product's code."""
    raw = text if isinstance(text, bytes) else text.encode()
    head = f"{sender},{to},0011".encode()
    body = b"".join(bytes([0xEF, byte ^ 0x80] if byte in RESERVED else [byte])
                    for byte in raw + bytes([sum(raw) % 256]))
    return b"$$Msg,%s%02X%s\r\0" % (head, sum(head) % 256, body)


class Radio:
    """The radio's end of a link. It keeps every byte that the gateway writes."""

    def __init__(self):
        self.written = b""
        self.heard_by = []  # other radios, which receive what this one is given
        self.end = None
        self.lock = threading.RLock()
        self.running = True
        self.thread = threading.Thread(target=self.listen, daemon=True)

    def listen(self):
        while self.running:
            with contextlib.suppress(OSError, ValueError):
                select.select(self.watched(), [], [], 0.02)
            self.drain()

    def watched(self):
        return [] if self.end is None else [self.end]

    def drain(self):
        """Takes in all that has been written up to now."""
        with self.lock, contextlib.suppress(OSError):
            while self.end is not None:
                try:
                    data = os.read(self.end, 65536)
                except ConnectionResetError:
                    data = b""
                self.written += data
                for other in self.heard_by:
                    other.say(data)
                if not data:
                    self.unplug()
        return self.written

    def unplug(self):
        with self.lock:
            if self.end is not None:
                os.close(self.end)
            self.end = None

    def stop(self):
        self.running = False
        self.thread.join()
        self.unplug()

    def say(self, data):
        wait_for(lambda: self.end is not None)
        rest = memoryview(data)
        while rest:
            assert select.select([], [self.end], [], 60)[1], "the gateway has stopped reading"
            with contextlib.suppress(BlockingIOError):
                rest = rest[os.write(self.end, rest):]

    def hear(self, text, **header):
        self.say(frame(text, **header))

    def texts(self):
        bodies = re.findall(rb"\$\$Msg,[^,$]*,[^,$]*,0011..([^$\r]*)\r\0", self.drain())
        return [re.sub(rb"(?s)\xef(.)", lambda m: bytes([m[1][0] ^ 0x80]), body)[:-1].decode()
                for body in bodies]


class SerialRadio(Radio):
    def __init__(self, path):
        super().__init__()
        self.path = path
        self.port = None
        self.transport = {"type": "serial", "device": str(path), "baud": 115200}
        self.thread.start()

    def plug_in(self, raw=True):
        end, self.port = pty.openpty()
        if raw:
            tty.setraw(self.port)
        os.set_blocking(end, False)
        self.end = end
        self.path.symlink_to(os.ttyname(self.port))
        return self

    def forget_owner(self):
        """A real port loses its exclusive mark with a killed owner; a pty held open does not."""
        fcntl.ioctl(self.port, termios.TIOCNXCL)

    def unplug(self):
        with self.lock:
            if self.end is not None:
                self.path.unlink()
                os.close(self.port)
            super().unplug()


class NetworkRadio(Radio):
    """Behind a serial-to-network server."""

    def __init__(self):
        super().__init__()
        self.port = free_port()
        self.server = None
        self.connections = 0
        self.transport = {"type": "tcp", "host": LOOPBACK, "port": self.port, "reconnect": "100ms"}
        self.thread.start()

    def plug_in(self):
        server = socket.create_server((LOOPBACK, self.port))
        server.setblocking(False)
        self.server = server
        return self

    def watched(self):
        return super().watched() or ([self.server] if self.server else [])

    def drain(self):
        with self.lock, contextlib.suppress(OSError):
            super().drain()
            if self.end is None and self.server:
                peer = self.server.accept()[0]
                peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                peer.setblocking(False)
                self.end = peer.detach()
                self.connections += 1
        return self.written

    def stop(self):
        super().stop()
        if self.server:
            self.server.close()

    def cut_network(self, is_cut=True):
        """Has the kernel drop every packet unanswered, as a dead network does."""
        attach_filter, detach_filter, accept_nothing = 26, 27, struct.pack("HBBI", 6, 0, 0, 0)
        program = ctypes.create_string_buffer(accept_nothing)
        with self.lock:
            for number in {self.server.fileno(), self.end} - {None}:
                with socket.socket(fileno=os.dup(number)) as each:
                    each.setsockopt(socket.SOL_SOCKET, attach_filter if is_cut else detach_filter,
                                    struct.pack("HP", 1, ctypes.addressof(program)))
            if not is_cut and self.end is not None:
                # A probe, as a server would send: a gateway that has given up answers with a reset.
                with socket.socket(fileno=os.dup(self.end)) as each:
                    each.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
                    each.setsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPIDLE, 1)
