import subprocess

from .common import SIMULATOR, free_port, wait_for

FAST_HF = {"characters_per_second": 1000, "turnaround": "50ms", "reply_wait": "1s"}


class Channel:
    """hambridge-sim's half-duplex channel. `transport` configures a station on it."""

    def __init__(self, folder, *options, places=1, port=None):
        ports = [port or free_port()] + [free_port() for _ in range(places - 1)]
        self.port = ports[0]
        self.places = [{"type": "tcp", "port": port, "reconnect": "100ms"} for port in ports]
        self.transport = self.places[0]
        self.log = folder / f"channel-{self.port}.log"
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [SIMULATOR, "channel", "--listen", *map(str, ports), "--rate", "1000", *options],
                stdout=log)
        wait_for(lambda: len(self.lines("Channel on")) == places)

    def await_stations(self, count):
        wait_for(lambda: len(self.lines("has joined")) >= count)

    def lines(self, words):
        return [line for line in self.log.read_text().splitlines() if words in line]

    def stop(self):
        self.process.terminate()
        assert self.process.wait() == 0
