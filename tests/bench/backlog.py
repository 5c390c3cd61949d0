"""Measure the gateway's memory while a million messages wait for an absent broker, and then go.

usage: backlog.py HAMBRIDGE [MESSAGES]
"""
import contextlib
import json
import shutil
import signal
import socket
import sqlite3
import sys
import tempfile
import time
from pathlib import Path

from bench import LOOPBACK, Link, Subscriber, dstar_packet, make_text, now, running, usage


def stored(journal):
    with contextlib.closing(sqlite3.connect(f"file:{journal}?mode=ro", uri=True)) as db:
        return db.execute("SELECT max(sequence) FROM records").fetchone()[0]


def measure(program, count, work, server):
    with socket.create_server((LOOPBACK, 0)) as probe:
        port = probe.getsockname()[1]
    config = (Path(__file__).parent / "hambridge.yaml").read_text()
    for name, value in dict(WORK_DIR=work, MQTT_PORT=port,
                            FEED_PORT=server.getsockname()[1]).items():
        config = config.replace(f"@{name}@", str(value))
    (work / "gateway.yaml").write_text(config)
    (work / "broker.conf").write_text(f"listener {port} {LOOPBACK}\nallow_anonymous true\n"
                                      f"set_tcp_nodelay true\nmax_queued_messages {count + 99}\n")
    texts = [make_text("backlog", number) for number in range(count)]
    stream = b"".join(map(dstar_packet, texts))
    journal = work / "data/journal.sqlite3"

    command = ["env", "MQTT_VERSION=5", program, "run", "-c", work / "gateway.yaml"]
    with running(command, work / "gateway.log") as gateway, server.accept()[0] as feed:
        began = now()
        feed.settimeout(600)
        feed.sendall(stream)
        while stored(journal) != count:
            if now() > began + 600:
                raise RuntimeError("the journal did not take all the messages")
            time.sleep(0.05)
        result = {"stored_per_s": count / (now() - began), "rss_mib": usage(gateway.pid)["rss"],
                  "journal_mib": journal.stat().st_size / 2**20}
        gateway.send_signal(signal.SIGSTOP)  # until the broker has its subscriber
        with running([shutil.which("mosquitto"), "-c", work / "broker.conf"], work / "broker.log"):
            subscriber = Subscriber(port, "dstar/#")
            gateway.send_signal(signal.SIGCONT)
            arrivals = subscriber.arrivals
            Link(feed, subscriber).pump(b"", 600, lambda: len(arrivals) >= count)
            return {**result, "peak_rss_mib": usage(gateway.pid)["peak"],
                    "drained_per_s": count / (max(arrivals.values()) - min(arrivals.values())),
                    "all_in_order": list(arrivals) == texts}


def main():
    count = int(sys.argv[2]) if len(sys.argv) > 2 else 1_000_000
    with tempfile.TemporaryDirectory() as work, socket.create_server((LOOPBACK, 0)) as server:
        server.settimeout(60)
        print(json.dumps(measure(sys.argv[1], count, Path(work), server)))


if __name__ == "__main__":
    main()
