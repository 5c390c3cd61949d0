"""Memory of a station whose default bounds are all full, at rest and during the largest replies."""
import contextlib
import http.client
import io
import json
import random
import string
import sys
import tempfile
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from bench import usage

sys.path.insert(0, str(Path(__file__).parents[1]))
from conftest import Lab  # noqa: E402
from harness.channel import FAST_HF  # noqa: E402
from harness.common import LOOPBACK, free_port, wait_for  # noqa: E402
from harness.forms import first_send  # noqa: E402
from harness.radio import FAST_DV, frame  # noqa: E402

AT_REST_MIB, IN_A_REQUEST_MIB = 32, 48
REST_S = 12
LONG = "".join(random.Random(1).choices(string.ascii_letters, k=16_300))


class Station:
    def __init__(self, lab):
        broker, self.port = lab.broker().start(), free_port()
        self.radio, self.air = lab.network_radio().plug_in(), lab.network_radio().plug_in()
        self.user = lab.client(broker)
        self.gateway = lab.gateway(broker, {
            "usb": self.radio.transport, "dv": dict(FAST_DV), "air": self.air.transport,
            "hf": {"type": "saamfram", "link": "air", **FAST_HF},
            "bot": {"type": "bot", "listen": "dv"},
            "page": {"type": "web", "listen": str(self.port), "accept": ["*/*"]}})
        # At this speed an hour's window would hold more transmissions than the air can.
        self.gateway.config["gate"] = {"airtime_window": "10s"}

    def start(self):
        self.pid = self.gateway.start(process_group=0).process.pid
        wait_for(lambda: self.user.all("status")[-1:] == ["online"])

    def fetch(self, path, body=None):
        with contextlib.closing(http.client.HTTPConnection(LOOPBACK, self.port, 300)) as link:
            link.request("POST" if body else "GET", "/api/" + path, body and json.dumps(body),
                         {"Content-Type": "application/json"})
            reply = link.getresponse()
            assert reply.status < 300, reply.read()
            return reply.read()

    def send(self, _number, wait="?wait"):
        self.fetch("dv/request/send" + wait, {"id": str(uuid.uuid4()), "text": "Net is open"})

    def fill(self):
        for number in range(5500):
            self.air.say(first_send(f"750cdeca_{number:08x}", "N0CALL",
                                    LONG if number >= 5000 else "x"))
        self.user.expect("hf/form", 300, message_id=f"750cdeca_{5499:08x}")
        for number in range(1000):
            self.radio.say(frame(f"MSG W{number}B {LONG[:200]}", f"K{number}A", "N0CALL"))
        self.user.health("bot", mail_stored=500, answers=1000)
        self.radio.say(frame(LONG[:128], "K1A") * 20_000)
        with ThreadPoolExecutor(8) as pool:
            list(pool.map(self.send, range(10_000)))
        for radio in self.radio, self.air:
            radio.stop()
        self.user.health("dv", up=False)
        for number in range(100):
            self.send(number, "")
            self.fetch("hf/request/send", {"recipients": ["N0AAA"], "form": "EMAIL",
                                           "subject": "Report", "fields": [LONG[:5000]]})
        self.user.health("club", backlog=0)

    def at_rest(self):
        time.sleep(REST_S)
        return usage(self.pid)["rss"]

    def peak_during(self, work):
        Path(f"/proc/{self.pid}/clear_refs").write_text("5")
        work()
        return usage(self.pid)["peak"]


def measure(lab):
    site = Station(lab)
    site.start()
    site.fill()
    yield "At rest, once filled", site.at_rest(), AT_REST_MIB

    def eight_at_once():
        with ThreadPoolExecutor(8) as pool:
            list(pool.map(site.fetch, ["history?limit=1000&type=form", "log"] * 4))
    for label, work in [
            ("An ICS 309 of 37,000 messages", lambda: (site.fetch("log"), site.fetch("log.csv"))),
            ("1,000 forms from the history", lambda: site.fetch("history?limit=1000&type=form")),
            ("Eight of those at once", eight_at_once),
            ("The mailbox's list, by HTTP and MQTT",
             lambda: (site.fetch("hf/request/list", {"limit": 500}),
                      site.user.ask("hf/list", {})))]:
        yield label, site.peak_during(work), IN_A_REQUEST_MIB
    yield "At rest, after those", site.at_rest(), AT_REST_MIB
    site.gateway.stop()
    site.start()
    yield "The peak of a restart", usage(site.pid)["peak"], AT_REST_MIB


if __name__ == "__main__":
    with (contextlib.redirect_stdout(io.StringIO()), tempfile.TemporaryDirectory() as folder,
          Lab(Path(folder)) as made):
        rows = list(measure(made))
    print("| Memory, MiB | Limit | Reached | |\n|---|---:|---:|---|")
    for name, reached, limit in rows:
        print(f"| {name} | {limit} | {reached:.1f} | {'met' if reached < limit else 'missed'} |")
