import contextlib
import fcntl
import os
import pty
import struct
import subprocess
import termios

import pyte

from .common import HAMBRIDGE, wait_for


class Terminal:
    """The program on a real pty, and the screen that an emulator makes of its output."""

    def __init__(self, *arguments, columns=60, **options):
        self.end, self.port = pty.openpty()
        fcntl.ioctl(self.end, termios.TIOCSWINSZ, struct.pack("4H", 100, columns, 0, 0))
        os.set_blocking(self.end, False)
        self.settings = termios.tcgetattr(self.port)
        self.output = b""
        self.screen = pyte.Screen(columns, 100)
        self.stream = pyte.ByteStream(self.screen)
        self.process = subprocess.Popen(
            ["setsid", "--ctty", HAMBRIDGE, *arguments], stdin=self.port, stdout=self.port,
            stderr=self.port, env={**os.environ, "TERM": "xterm", "LC_ALL": "C"}, **options)

    def rows(self):
        with contextlib.suppress(BlockingIOError):
            while data := os.read(self.end, 65536):
                self.output += data
                self.stream.feed(data)
        return "\n".join(row.rstrip() for row in self.screen.display).rstrip().split("\n")

    def expect(self, words):
        def shown():
            self.rows()
            return words in "".join(self.screen.display)
        wait_for(shown, what=lambda: f"'{words}' in\n" + "\n".join(self.rows()))

    def type(self, keys):
        os.write(self.end, keys.encode())

    def wait(self):
        wait_for(lambda: self.rows() and self.process.poll() is not None)
        return self.process.returncode

    def stop(self):
        self.process.kill()
        self.process.wait()
        os.close(self.end)
        os.close(self.port)
