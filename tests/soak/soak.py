"""Runs every plugin under traffic while the broker, the modems and the radios restart at random.

usage: soak.py SECONDS SEED
"""
import collections
import concurrent.futures
import contextlib
import io
import itertools
import json
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import threading
import time
import urllib.request
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))
from conftest import Lab  # noqa: E402
from harness.channel import FAST_HF  # noqa: E402
from harness.common import LOOPBACK, ROOT, free_port, wait_for  # noqa: E402
from harness.hamlib import rigctl  # noqa: E402
from harness.radio import FAST_DV  # noqa: E402
from parts import make_parts  # noqa: E402

FORM_PATHS = ["vhf", "hf", "js8"]
MOST_GROWTH_MIB = 1


def own_memory_mib(pid):
    """Without the libraries' pages, which the kernel drops and reads again as it likes."""
    status = Path(f"/proc/{pid}/status").read_text()
    return sum(map(int, re.findall(r"^(?:RssAnon|RssShmem|VmSwap):\s+(\d+)", status, re.M))) / 1024


def form_plugins(parts, side):
    return {
        "air": parts["channel"].running.transport,
        "vhf": {"type": "saamfram", "link": "air", "relay": side == 0, **FAST_HF},
        "nbems": {"type": "flmsg", "link": "air", "characters_per_second": 1000},
        "tnc": parts["packet channel"].running.transport,
        "aprs": {"type": "aprs", "link": "tnc", "retry_wait": "10s"},
        "fldigi": {"type": "fldigi", "port": parts["fldigi"].running.ports[side],
                   "mode": "QPSK500", "carrier_hz": 1200, "squelch": 50},
        "hf": {"type": "saamfram", "link": "fldigi", "tries": 3},
        "js8call": {"type": "js8call", "port": parts["js8call"].running.ports[side]},
        "js8": {"type": "saamfram", "link": "js8call", "tries": 2}}


class Soak:
    def __init__(self, lab):
        self.parts = parts = make_parts(lab)
        self.radios = parts["serial radio"], parts["tcp radio"]
        self.page = f"{LOOPBACK}:{free_port()}"
        self.rig_port, self.pat = free_port(), lab.folder / "pat/N0AAA"
        (self.pat / "in").mkdir(parents=True)
        self.heard, self.asked, self.samples = [], [], []
        self.restarts = collections.Counter()
        self.last_form, self.polls = {}, 0
        broker = parts["broker"].broker
        self.user = lab.client(broker, prefix="hambridge", session="soak")
        self.gateway = lab.gateway(broker, {
            "usb": self.radios[0].radio.transport, "dv": FAST_DV,
            "wire": self.radios[1].radio.transport, "far_dv": {**FAST_DV, "link": "wire"},
            "lan": parts["LAN radio"].running.transport, "rig": {"type": "civ", "link": "lan"},
            "cat": {"type": "mmi", "link": "rig.cat", "directory": f"{ROOT}/config/macros/icom"},
            "bot": {"type": "bot", "listen": "dv", "commands": {"RUN": {"program": "uname"}}},
            "tty": {"type": "console", "listen": "dv", "log": "console.log"},
            "xlx": parts["reflector"].program.transport("dextra"),
            "net": {"type": "dvtext", "link": "xlx"},
            "daemon": parts["rigctld"].program.transport,
            "other_rig": {"type": "hamlib", "link": "daemon"},
            "share": {"type": "rigctl-port", "rig": "rig", "listen": str(self.rig_port)},
            "mail": {"type": "winlink", "mailbox": str(self.pat.parent)},
            "page": {"type": "web", "listen": self.page}, **form_plugins(parts, 0),
        }, "N0AAA", "N0AAA", peers=["N0BBB"], home_assistant=True)
        self.gateway.config["routes"] = [{"from": "far_dv/text", "match": {"text": "text .*01"},
                                          "to": "dv/send", "with": {"text": "routed {text}"}},
                                         {"from": "nbems/form", "to": "mail/send", "copy": True}]
        field = lab.gateway(broker, form_plugins(parts, 1), "N0BBB", "N0BBB")
        for each in self.gateway, field:
            each.config["gate"] = {"airtime_budget": "1h", "longest_transmission": "10m"}
            each.start(stdin=subprocess.PIPE, stdout=subprocess.DEVNULL)
        for radio in self.radios:
            radio.gateway, radio.is_up = self.gateway, self.is_up
        for name in "N0AAA/club", "N0BBB/club", "N0AAA/dv", "N0AAA/far_dv":
            self.user.health(name, up=True)

    def fetch(self, path):
        with urllib.request.urlopen(f"http://{self.page}{path}", timeout=30) as reply:
            return reply.readline() if path == "/api/events" else reply.read()

    def is_up(self, instance):
        return f'hambridge_up{{name="{instance}"}} 1'.encode() in self.fetch("/metrics")

    def ask(self, instance, name, **fields):
        request = (f"{instance}/response/{name}", f"request-{len(self.asked)}", fields)
        self.asked.append(request)
        self.user.paho.publish(f"hambridge/{instance}/request/{name}",
                               json.dumps({"id": request[1], **fields}), 1)
        return request

    def ending(self, request):
        return next((each for each in self.user.all(request[0], id=request[1])
                     if each["status"] != "queued" and each.get("code") != "duplicate"), None)

    def step(self, tick):
        """A tenth of a second's traffic."""
        text = f"text {tick}"
        if self.radios[tick % 2].hear(text, sender="N0DDD"):
            self.heard.append(text)
        if tick % 20 == 0:
            self.ask("N0AAA/dv", "send", text=f"sent {tick}")
            self.ask("N0AAA/rig", "set", frequency_hz=14_000_000 + tick)
        if tick % 100 == 0:
            self.radios[0].hear(["PING", "RUN", "HEARD"][tick % 3], sender=f"N{tick % 700 // 100}X",
                                to="N0AAA")
            self.gateway.process.stdin.write(b"typed %d\n" % tick)
            self.gateway.process.stdin.flush()
            self.ask("N0AAA/cat", "run", macro="20m_usb")
            for path in "/", "/api/events", "/api/history?search=text":
                self.fetch(path)
            for path in FORM_PATHS:
                if path not in self.last_form or self.ending(self.last_form[path]):
                    self.last_form[path] = self.ask(
                        f"N0BBB/{path}", "send", recipients=["N0AAA"], form="EMAIL", subject="S",
                        priority="", values={"message": str(tick)}, expires="2m")
        if tick % 200 == 50:
            self.use_other_networks(tick)
        if tick % 10 == 0:
            pid = self.gateway.process.pid
            self.samples.append((own_memory_mib(pid), len(os.listdir(f"/proc/{pid}/fd"))))

    def use_other_networks(self, tick):
        self.ask("N0BBB/aprs", "send", to="N0AAA", text=f"packet {tick}")
        self.ask("N0BBB/nbems", "send", recipients=["N0AAA"], form="EMAIL", subject=f"S {tick}",
                 values={"message": str(tick)}, expires="2m")
        self.ask("N0AAA/net", "send", text=f"over {tick}", expires="2m")
        self.ask("N0AAA/other_rig", "set", frequency_hz=7_000_000 + tick)
        with contextlib.suppress(OSError, ValueError):  # The reflector may be away.
            self.parts["reflector"].program.type(f"N0DDD > CQCQCQ: reflected {tick}")
        self.polls += any(word.startswith("14") for word in rigctl(self.rig_port, "f"))

    def disturb(self, over, seed):
        dice = random.Random(seed)
        while not over.wait(dice.uniform(1, 12)):
            # A form takes minutes in JS8, and some must get through.
            name, = dice.choices(list(self.parts), [4, 3, 3, 3, 3, 2, 0.7, 2, 2, 2])
            self.parts[name].away()
            time.sleep(dice.uniform(0.5, 6))
            self.parts[name].back()
            self.restarts[name] += 1

    def run(self, seconds, seed):
        began, over = time.monotonic(), threading.Event()
        with concurrent.futures.ThreadPoolExecutor() as pool, contextlib.ExitStack() as ending:
            ending.callback(over.set)
            disturbing = pool.submit(self.disturb, over, seed)
            for tick in itertools.takewhile(lambda _: time.monotonic() < began + seconds,
                                            itertools.count()):
                self.step(tick)
                time.sleep(max(0, began + tick / 10 - time.monotonic()))
                if disturbing.done():
                    disturbing.result()
        disturbing.result()
        with contextlib.suppress(AssertionError):
            wait_for(lambda: time.sleep(1) or not any(self.faults().values()), 420)

    def results(self, topic):
        return [(each[2], ending) for each in self.asked if each[0] == topic
                if (ending := self.ending(each)) and ending["status"] == "done"]

    def acked_forms(self, path):
        return {done["message_id"] for _, done in self.results(f"N0BBB/{path}/response/send")
                if done["acked"]}

    def faults(self):
        arrived = {each["text"] for radio in self.radios
                   for each in self.user.all(f"N0AAA/{radio.instance}/text")}
        on_air = collections.Counter(self.radios[0].radio.texts())
        forms = {each["message_id"] for path in FORM_PATHS
                 for each in self.user.all(f"N0AAA/{path}/form")}
        return {
            "texts lost": set(self.heard) - arrived,
            "requests unanswered": [each for each in self.asked if not self.ending(each)],
            "texts done and not sent": [asked for asked, _ in self.results("N0AAA/dv/response/send")
                                        if asked["text"] not in on_air],
            "texts sent twice": [text for text, count in on_air.items()
                                 if count > 1 and text.startswith(("sent", "typed", "routed"))],
            "forms acknowledged and not delivered":
                set().union(*map(self.acked_forms, FORM_PATHS)) - forms,
            "APRS messages acknowledged and not delivered":
                {asked["text"] for asked, done in self.results("N0BBB/aprs/response/send")
                 if done["acked"]} - {each["text"] for each in self.user.all("N0AAA/aprs/text")},
            "flmsg forms not handed to Winlink":
                {each["subject"] for each in self.user.all("N0AAA/nbems/form")}
                - {line[9:] for file in self.pat.glob("out/*.b2f")
                   for line in file.read_text().splitlines() if line.startswith("Subject: ")},
            "plugins down at the end": [name for name in self.gateway.plugins
                                        if not self.is_up(name)]}

    def report(self):
        """The lines to print, and whether all is well."""
        size = len(self.samples) // 4
        quarters = [self.samples[at * size:(at + 1) * size] for at in range(4)]
        memory, files = ([statistics.median(sample[column] for sample in quarter)
                          for quarter in quarters] for column in (0, 1))
        acked = {path: len(self.acked_forms(path)) for path in FORM_PATHS}
        others = {"polls of the shared rig": self.polls,
                  **{topic: len(self.user.all(f"N0AAA/{topic}"))
                     for topic in ("aprs/text", "nbems/form", "net/text")},
                  **{name: len(self.results("N0AAA/" + name.replace("/", "/response/")))
                     for name in ("net/send", "other_rig/set")}}
        faults = self.faults()
        lines = [f"restarts: {dict(self.restarts)}",
                 f"{len(self.heard)} texts heard, {len(self.asked)} requests, of which done: "
                 f"{sum(len(self.results(topic)) for topic in {each[0] for each in self.asked})}",
                 f"forms acknowledged: {acked}", f"on the other networks: {others}",
                 f"by quarter: {', '.join(f'{each:.1f}' for each in memory)} MiB; "
                 f"{', '.join(f'{each:.0f}' for each in files)} descriptors",
                 *(f"{name}: {len(found)} {list(found)[:3] or ''}"
                   for name, found in faults.items())]
        return lines, (not any(faults.values()) and all(acked.values()) and all(others.values())
                       and memory[3] - memory[2] < MOST_GROWTH_MIB / 2
                       and memory[3] - memory[1] < MOST_GROWTH_MIB and files[3] <= files[1] + 1)


if __name__ == "__main__":
    with (contextlib.redirect_stdout(io.StringIO()), Lab(Path(tempfile.mkdtemp("-soak"))) as made):
        print(f"The logs are in {made.folder}", file=sys.stderr)
        soak = Soak(made)
        soak.run(int(sys.argv[1]), int(sys.argv[2]))
        summary, is_well = soak.report()
    print(*summary, "passed" if is_well else "FAILED", sep="\n")
    sys.exit(not is_well)
