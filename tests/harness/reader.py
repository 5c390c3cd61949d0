"""Somebody who follows a page of the manual to the letter."""
import functools
import re
import shlex
import subprocess

from .browser import Browser
from .common import BUILD, ROOT, wait_for

# What each of the programs that keep running prints when it is ready.
STAYS = {"hambridge run": "running as", "hambridge-sim": "\n", "mosquitto -p": "running",
         "mosquitto_sub": "\n"}
ONLY_LOOKS = ("hambridge history", "cat ")


def section(page, heading):
    return re.search(rf"^## {re.escape(heading)}\n(.*?)(?=^## |\Z)", (ROOT / page).read_text(),
                     re.S | re.M)[1]


class Reader:
    def __init__(self, lab):
        self.lab, self.terminals, self.screens = lab, [], []
        self.last_command, self.last_output = "", ""
        self.shell = {"cwd": lab.folder, "text": True, "env": {
            "HOME": str(lab.folder), "PATH": f"{BUILD}/bin:/usr/bin:/usr/sbin"}}

    @functools.cached_property
    def page(self):
        return self.lab.own(Browser())

    def follow(self, text, by_hand=None):
        """Does what the blocks say. `by_hand` has the steps that are prose, by their words."""
        steps = [*self.steps_of(text)]
        assert steps or by_hand
        for words, action in (by_hand or {}).items():
            assert text.count(words) == 1, f"the guide must say this once: {words}"
            steps.append((text.index(words) + len(words), action))
        for _, action in sorted(steps, key=lambda step: step[0]):
            action()

    def steps_of(self, text):
        for block in re.finditer(r"(?:as `(\S+)`:\n\n)?```(\w+)\n(.*?)```", text, re.S):
            yield block.start(2), functools.partial(self.do_block, *block.groups())

    def do_block(self, name, kind, content):
        if kind == "yaml":
            if name:
                (self.lab.folder / name).write_text(content)
        elif kind == "input":
            self.type(content)
        else:
            for line in re.split(r"(?<![\\|])\n", content.strip("\n")):
                {"sh": self.run, "text": self.see}[kind](line)

    def run(self, command):
        ready = next((words for start, words in STAYS.items() if command.startswith(start)), None)
        if ready is None:
            ran = subprocess.run(command, shell=True, capture_output=True, timeout=120,
                                 stdin=subprocess.DEVNULL, **self.shell)
            assert ran.returncode == 0 or command.startswith(ONLY_LOOKS), ran.stdout + ran.stderr
            self.last_command, self.last_output = command, ran.stdout
            return
        screen = self.lab.folder / f"terminal-{len(self.screens)}"
        with screen.open("w") as output:
            process = subprocess.Popen(shlex.split(command), stdin=subprocess.PIPE, stdout=output,
                                       stderr=output, **self.shell)
        self.lab.callback(process.communicate, timeout=30)
        self.lab.callback(process.terminate)
        self.terminals.append(process)
        self.screens.append(screen)
        wait_for(lambda: ready in screen.read_text(errors="replace"), what=self.all_seen)

    def all_seen(self):
        if self.last_command.startswith(ONLY_LOOKS):
            self.run(self.last_command)
            return self.last_output
        return self.last_output + "".join(each.read_text(errors="replace") for each in self.screens)

    def see(self, line):
        pattern = "(?m)^" + ".*".join(map(re.escape, line.split("...")))
        wait_for(lambda: re.search(pattern, self.all_seen()), 90,
                 lambda: f"{line!r} in\n{self.all_seen()}")

    def type(self, lines):
        self.terminals[0].stdin.write(lines)
        self.terminals[0].stdin.flush()
