"""A half-duplex channel whose traffic a test can read and spoil. Each TCP client is a station."""
import contextlib
import re
import select
import socket
import threading
import time

from .common import LOOPBACK


class Air:
    def __init__(self, rate=200):
        self.rate, self.log, self.spoilt, self.unsent = rate, [], (), {}
        self.server = socket.create_server((LOOPBACK, 0))
        self.port = self.server.getsockname()[1]
        self.transport = {"type": "tcp", "port": self.port, "reconnect": "100ms"}
        self.running = True
        self.thread = threading.Thread(target=self.run)
        self.thread.start()

    def stop(self):
        self.running = False
        self.thread.join()
        for each in [self.server, *self.unsent]:
            each.close()

    def spoil(self, *fragments):
        """One character goes wrong in each of these fragments, the next time that they are sent."""
        self.spoilt = fragments

    def said(self, part):
        return [text for text in self.log if part in text]

    def is_quiet(self):
        return not any(list(self.unsent.values()))

    def run(self):
        last, credit = time.monotonic(), 0.0
        while self.running:
            for station in select.select([self.server, *self.unsent], [], [], 0.02)[0]:
                if station is self.server:
                    self.unsent[station.accept()[0]] = b""
                else:
                    self.take(station)
            now = time.monotonic()
            count, credit = divmod(credit + (now - last) * self.rate, 1)
            last = now
            self.carry(int(count))

    def carry(self, count):
        keyed = [station for station, data in self.unsent.items() if data]
        for station in keyed:
            piece, self.unsent[station] = self.unsent[station][:count], self.unsent[station][count:]
            for other in self.unsent.keys() - {station} if len(keyed) == 1 else ():
                with contextlib.suppress(OSError):
                    other.sendall(piece)

    def take(self, station):
        text = ""
        with contextlib.suppress(OSError):
            text = station.recv(1 << 20).decode("latin-1")
        if not text:
            del self.unsent[station]
            station.close()
            return
        self.log.append(text)
        if self.spoilt:
            text, count = re.subn(r"(\[F(?:%s),\d+\])." % "|".join(map(str, self.spoilt)),
                                  r"\1#", text, flags=re.S)
            self.spoilt = () if count else self.spoilt
        self.unsent[station] += text.encode("latin-1")
