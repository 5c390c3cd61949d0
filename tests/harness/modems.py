import os
import subprocess
import sys

from .common import ROOT, free_port


class ModemPair:
    """Station A is N0AAA, and station B is N0BBB."""

    def __init__(self, kind, folder, ports=None, **environment):
        self.ports = ports or (free_port(), free_port())
        self.process = subprocess.Popen(
            [sys.executable, ROOT / "tests/harness/modem_pair.py", kind, folder / kind,
             *map(str, self.ports)], stdout=subprocess.PIPE, text=True,
            env=os.environ | environment)
        ready = self.process.stdout.readline()
        assert ready.startswith("READY"), "see stderr; 'scripts/test --peers' sets all this up"
        self.pulse = ready.split("pulse=")[1].strip()

    def fade(self, on):
        """Between A and B."""
        subprocess.run(["pactl", "-s", self.pulse, "set-source-mute", "air_a.monitor", f"{on:d}"],
                       check=True)

    def stop(self):
        self.process.terminate()
        self.process.wait()
