"""A reader with an ordinary account and sudo, at a terminal of a computer that runs systemd."""
import contextlib
import ctypes
import functools
import os
import pty
import re
import select
import subprocess
from pathlib import Path

from harness.common import wait_for
from harness.reader import Reader

USER = "pi"
IN_PROSE = r"\b(?:[Rr]un|[Ww]ith|and then) `((?:sudo|pat-winlink) [^`]+)`"
STAYS = {"sudo journalctl": "running as", "pat-winlink --mbox": "Starting HTTP service",
         "sudo -u hambridge hambridge run": "running as", "ssh -N": "password: \n"}
PASSWORD = "made up for this system"
CLONE_NEWNET = 0x40000000


@contextlib.contextmanager
def at_another_computer():
    """What starts meanwhile has a loopback of its own, and reaches the gateway only by ssh."""
    subprocess.run("chpasswd", input=f"{USER}:{PASSWORD}", text=True, check=True)
    Path("/etc/ssh/ssh_config.d/gateway.conf").write_text(
        "Host raspberrypi.local\n  ProxyCommand sudo nsenter -t 1 -n /usr/sbin/sshd -i\n")
    libc = ctypes.CDLL(None)
    with open("/proc/self/ns/net") as gateways:
        assert libc.unshare(CLONE_NEWNET) == 0
        try:
            subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
            yield
        finally:
            assert libc.setns(gateways.fileno(), CLONE_NEWNET) == 0


class Volunteer(Reader):
    def __init__(self, lab):
        super().__init__(lab)
        self.all_output = ""
        # By words of the question; Enter for the rest.
        self.answers = {"Your callsign": "N0CALL", "continue connecting": "yes",
                        f"{USER}@raspberrypi.local's password": PASSWORD}
        self.edits = []  # For each `sudo nano` that is to come: gives the file's new text.

    def steps_of(self, text):
        yield from super().steps_of(text)
        for command in re.finditer(IN_PROSE, text):
            yield command.start(1), functools.partial(self.run, command[1])

    def run(self, command):
        print(f"$ {command}")
        if command.startswith("sudo nano "):
            file = Path(command.split()[-1])
            file.write_text(self.edits.pop(0)(file.read_text() if file.exists() else ""))
            return
        self.end, port = pty.openpty()
        self.lab.callback(os.close, self.end)
        process = subprocess.Popen(
            ["setsid", "--ctty", "setpriv", "--reuid", USER, "--regid", USER, "--init-groups",
             "bash", "-c", command], stdin=port, stdout=port, stderr=port, cwd=f"/home/{USER}",
            env={"HOME": f"/home/{USER}", "USER": USER, "PATH": "/usr/bin", "TERM": "dumb",
                 "EDITOR": str(Path(__file__).with_name("fill_in_pat.sh")), "PAGER": "cat"})
        self.lab.callback(os.close, port)
        ready = next((words for start, words in STAYS.items() if command.startswith(start)), None)
        self.last_output = ""
        wait_for(lambda: not self.read_and_answer(command) and (
            process.poll() is not None or ready and ready in self.last_output), 180,
            lambda: self.last_output)
        print(self.last_output)
        self.all_output += self.last_output
        assert process.returncode == (None if ready else 0)
        if ready:
            self.interrupt = functools.partial(self.press_ctrl_c, process, self.end)
            self.lab.callback(self.interrupt)

    def read_and_answer(self, command):
        if not select.select([self.end], [], [], 0.2)[0]:
            question = self.last_output.rpartition("\n")[2]
            if re.search("hambridge init|^ssh", command) and question.endswith((": ", ")? ")):
                typed = next((self.answers[key] for key in self.answers if key in question), "")
                return os.write(self.end, f"{typed}\n".encode())
            return False
        self.last_output += os.read(self.end, 65536).decode(errors="replace").replace("\r", "")
        return True

    @staticmethod
    def press_ctrl_c(process, end):
        if process.poll() is None:
            os.write(end, b"\x03")
            wait_for(lambda: process.poll() is not None)

    def was_told(self, words):
        assert words in self.all_output
