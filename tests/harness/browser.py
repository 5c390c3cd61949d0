import json
import subprocess

from .common import ROOT


class Browser:
    """One tab of Chromium, worked by what a person sees: labels, buttons and links."""

    def __init__(self):
        self.process = subprocess.Popen(["node", ROOT / "tests/harness/browser.js"], text=True,
                                        stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def step(self, *step):
        print(json.dumps(step), file=self.process.stdin, flush=True)
        problem = json.loads(self.process.stdout.readline())
        assert problem is None, f"{step}: {problem}"
        return self

    def open(self, port=8073):
        return self.step("open", f"http://127.0.0.1:{port}")

    def choose(self, *names):
        for each in names:
            self.step("choose", each)
        return self

    def fill(self, **boxes):
        for label, text in boxes.items():
            self.step("fill", label, text)
        return self

    def see(self, *words):
        """All in one row or paragraph."""
        return self.step("see", *words)

    def stop(self):
        self.process.communicate(timeout=30)
