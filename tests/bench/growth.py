"""Time and memory for each kind of input: at a size, at ten times that, and far past its limit."""
import contextlib
import http.client
import io
import json
import os
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from bench import usage

sys.path.insert(0, str(Path(__file__).parents[1]))
from conftest import Lab  # noqa: E402
from harness.channel import FAST_HF  # noqa: E402
from harness.common import HAMBRIDGE, LOOPBACK, free_port  # noqa: E402
from harness.radio import frame  # noqa: E402

QUICK_MS = 1000


def command(folder, *arguments):
    """CPU time, peak memory and output. `time` runs it, or the peak would be Python's own."""
    with (folder / "output").open("w+") as output:
        child = subprocess.Popen(["time", "-o", folder / "peak", "-f", "%M", HAMBRIDGE, *arguments],
                                 stdout=subprocess.DEVNULL, stderr=output, cwd=folder)
        used = os.wait4(child.pid, 0)[2]
        output.seek(0)
        return ((used.ru_utime + used.ru_stime) * 1000,
                int((folder / "peak").read_text().split()[-1]) / 1024, output.read())


def decoding(kind, make):
    def run(lab, size):
        (lab.folder / "capture").write_bytes(make(size))
        return command(lab.folder, "decode", kind, "capture")
    return run


def checking(plugin, file=None, make=None, routes=False):
    def run(lab, size):
        if file:
            (lab.folder / file).parent.mkdir(exist_ok=True, parents=True)
            (lab.folder / file).write_text(make(size))
        (lab.folder / "check.yaml").write_text(json.dumps({
            "station": {"callsign": "N0CALL"},
            "plugins": {"wire": {"type": "tcp", "port": 1}, "it": {"link": "wire", **plugin}},
            "routes": [{"name": f"r{number}", "from": "it/text", "match": {"text": f"{number}.*"},
                        "to": "it/send", "with": {"text": "{from}"}}
                       for number in range(size * routes)]}, indent=1))
        return command(lab.folder, "check", "-c", "check.yaml")
    return run


def asking(way, make, **bridge):
    def run(outer, size):
        with Lab(Path(tempfile.mkdtemp(dir=outer.folder))) as lab:
            broker, port = lab.broker().start(), free_port()
            user = lab.client(broker)
            user.paho.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            gateway = lab.gateway(broker, {
                "wire": lab.network_radio().plug_in().transport,
                "hf": {"type": "saamfram", "link": "wire", **FAST_HF},
                "page": {"type": "web", "listen": str(port), "accept": ["*/*"]}}, **bridge)
            gateway.config["gate"] = {"longest_transmission": "10m"}
            pid = gateway.start(process_group=0).process.pid
            user.health("club", up=True)
            user.health("page", up=True)
            body, began = json.dumps(make(size)), time.perf_counter()
            if way == "mqtt":
                answer = user.ask("hf/estimate", body)
            else:
                link = http.client.HTTPConnection(LOOPBACK, port, timeout=30)
                with contextlib.suppress(ConnectionError):
                    link.request("POST", "/api/hf/request/estimate", body,
                                 {"Content-Type": "application/json"})
                answer = json.load(link.getresponse())
            return (time.perf_counter() - began) * 1000, usage(pid)["peak"], json.dumps(answer)
    return run


def log_form(rows):
    return {"message": {"recipients": ["N0AAA"], "form": "ICS 214", "subject": "Log", "values": {
        "activity_log": [["1430", f"Opened shelter {row}"] for row in range(rows)]}}}


def fragments(count):
    return b" N0AAA: @NET  BOS " + b"".join(
        b"[F%d,%d]%s[00]" % (at + 1, count, b"x" * 30) for at in range(count)) + b"EOM N0AAA "


def template(rows):
    return json.dumps({"version": "1", "description": "d",
                       "GENERAL": {"F": ["1", "d", *["I1,42"] * rows]}})


# What, how, the usual size, and a size past the limit with the words of its refusal.
CASES = [
    ("DV texts", decoding("dvtext", lambda n: frame("Net is open") * n), 1000, None, None),
    ("Bytes of one DV line", decoding("dvtext", lambda n: b"$$Msg," * (n // 6)), 400, 10**7,
     "line_too_long"),
    ("Bytes of one CI-V frame", decoding("civ", lambda n: b"\xfe\xfe" + b"1" * n + b"\xfd"), 100,
     10**7, "broken_frames"),
    ("Damaged fragments of one message", decoding("saamfram", fragments), 400, 10**5,
     "fragments_damaged"),
    ("Routes", checking({"type": "dvtext"}, routes=True), 20, None, None),
    ("Lines of a macro", checking({"type": "mmi", "directory": "macros"}, "macros/MACRO/A.MAC",
                                  lambda n: "RADCMD MD2;\n" * n), 400, 10**6, "64 KiB"),
    ("Rows of a template", checking({"type": "saamfram", "templates": "a.tpl"}, "a.tpl", template),
     100, 10**5, "a.tpl"),
    ("Rows of a form, by MQTT", asking("mqtt", log_form), 50, 5000, "failed"),
    # An MQTT 5 broker would not pass the largest on.
    ("The same, in a payload past its limit", asking("mqtt", log_form, version="3.1.1"), 50, 10**5,
     "too_large"),
    ("The same, by HTTP", asking("http", log_form), 50, 10**5, "too_large"),
]


def measure(lab, name, run, size, beyond, refusal):
    sizes = [size, size * 10] + ([beyond] if beyond else [])
    usual, larger, *past = results = [min(run(lab, each) for _ in range(3)) for each in sizes]
    assert not past or refusal in past[0][2], f"{name}: not refused: {past[0][2][:300]}"
    assert "failed" not in larger[2], larger[2][:300]
    met = (larger[0] <= 10 * usual[0] and larger[1] <= 10 * usual[1]
           and all(each[0] < QUICK_MS for each in past))
    cells = [f"{each:,}: {ms:.0f} ms, {mib:.0f} MiB" for each, (ms, mib, _) in zip(sizes, results)]
    return f"| {name} | {' | '.join((cells + [''])[:3])} | {'met' if met else 'missed'} |"


if __name__ == "__main__":
    print("| Input | Usual | Ten times | Past the limit | |\n|---|---:|---:|---:|---|")
    for case in CASES:
        with (contextlib.redirect_stdout(io.StringIO()), tempfile.TemporaryDirectory() as work,
              Lab(Path(work)) as made):
            row = measure(made, *case)
        print(row, flush=True)
