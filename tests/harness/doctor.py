import itertools

import pytest

from .common import wait_for
from .gateway import hambridge

# Names, by its first words, each row of docs/guides/troubleshooting.md that a test covers.
symptom = pytest.mark.symptom


def doctor(gateway, *words, fails=False):
    """Asks again, and listens for longer, until it says all these words."""
    seconds, said = (min(2 ** each, 8) for each in itertools.count()), []

    def says_them():
        ran = hambridge("doctor", "-c", gateway.save(), "--listen", f"{next(seconds)}s")
        said.append(ran.stdout + ran.stderr)
        return all(each in ran.stdout for each in words) and ran.returncode == fails
    wait_for(says_them, what=lambda: f"{words} and exit code {fails:d} in\n{said[-1]}")
