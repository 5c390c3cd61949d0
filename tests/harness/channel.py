import subprocess

from .common import SIMULATOR, free_port, wait_for


class Channel:
    """hambridge-sim's half-duplex channel. `transport` configures a station on it."""

    def __init__(self, folder, *options):
        self.port = free_port()
        self.transport = {"type": "tcp", "port": self.port}
        self.log = folder / f"channel-{self.port}.log"
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [SIMULATOR, "channel", "--listen", str(self.port), "--rate", "1000", *options],
                stdout=log)
        wait_for(self.log.read_text)

    def lines(self, words):
        return [line for line in self.log.read_text().splitlines() if words in line]

    def stop(self):
        self.process.terminate()
        assert self.process.wait() == 0
