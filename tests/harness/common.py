import itertools
import os
import socket
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("HAMBRIDGE_BUILD", ROOT / "build"))
HAMBRIDGE = BUILD / "bin/hambridge"
SIMULATOR = BUILD / "bin/hambridge-sim"
TEST_PLUGINS = BUILD / "tests/plugins"
LOOPBACK = "127.0.0.1"

# Below the kernel's own range and apart for each worker, so a port stays free while it is unused.
_worker = int(os.environ.get("PYTEST_XDIST_WORKER", "gw9")[2:])
_ports = itertools.cycle(range(20000 + 1000 * _worker, 21000 + 1000 * _worker))


def free_port():
    for port in itertools.islice(_ports, 1000):
        with socket.socket() as probe:
            try:
                probe.bind((LOOPBACK, port))
                return port
            except OSError:
                pass
    raise RuntimeError("no free port")


def wait_for(condition, timeout=30, what=None):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        if time.monotonic() > deadline:
            code = condition.__code__
            raise AssertionError(
                f"timed out on {what() if what else f'{code.co_filename}:{code.co_firstlineno}'}")
        time.sleep(0.005)
    return value
