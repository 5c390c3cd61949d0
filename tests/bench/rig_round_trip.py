"""MQTT to the simulated radio and back: from publishing `set` until its response arrives."""
import json
import queue
import socket
import statistics
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))
from conftest import Lab  # noqa: E402

REQUESTS = 1000
INTERVAL_S = 0.02
TARGET_MS = 10


def measure(lab):
    broker = lab.broker().start()
    radio, user = lab.icom("lan"), lab.client(broker)
    lab.gateway(broker, {"lan": radio.transport, "rig": {"type": "civ", "link": "lan"}}).start()
    user.expect("rig/state", power=True)
    user.paho.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    answers = queue.Queue()
    user.paho.message_callback_add(
        user.prefix + "rig/response/set",
        lambda _client, _data, message: answers.put((time.perf_counter(), message.payload)))
    times = []
    for hz in range(14_000_000, 14_000_000 + REQUESTS):
        asked = time.perf_counter()
        user.publish("rig/set", {"frequency_hz": hz}, wait=False)
        answered, payload = answers.get(timeout=30)
        assert json.loads(payload)["frequency_hz"] == hz, payload
        times.append((answered - asked) * 1000)
        time.sleep(max(0, asked + INTERVAL_S - time.perf_counter()))
    return times


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, Lab(Path(folder)) as made:
        measured = measure(made)
    median = statistics.median(measured)
    print(f"median {median:.1f} ms, 99th percentile {statistics.quantiles(measured, n=100)[98]:.1f}"
          f" ms; under {TARGET_MS} ms: {'met' if median < TARGET_MS else 'missed'}")
