import subprocess

from .common import LOOPBACK, SIMULATOR, wait_for


class SimulatedIcom:
    """hambridge-sim's radio, on a pty or on the LAN. `transport` configures the link to it."""

    def __init__(self, folder, kind, *arguments, port=0):
        self.log_file = folder / f"icom-{port}.log"
        self.device = folder / "icom"
        place = ["--port", str(port)] if kind == "lan" else ["--link", self.device]
        with self.log_file.open("w") as log:
            self.process = subprocess.Popen([SIMULATOR, "icom", *place, *arguments], stdout=log)
        where = wait_for(self.lines)[0].split()[-1]
        self.transport = {"type": "serial", "device": where, "baud": 115200}
        if kind == "lan":
            self.transport = {"type": "icom-lan", "host": LOOPBACK, "user": "user",
                              "password": "password", "port": int(where.split(":")[1])}

    def lines(self):
        return self.log_file.read_text().split("\n")[:-1]

    def expect(self, line):
        wait_for(lambda: line in self.lines(), what=lambda: f"'{line}' in {self.lines()}")

    def keyed(self):
        return [line for line in self.lines() if line.startswith("PTT")][-1:] == ["PTT on"]

    def stop(self):
        self.process.terminate()
        assert self.process.wait(30) == 0
