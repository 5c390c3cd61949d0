"""Times fldigi's modes between two real fldigi, for the table in plugins/fldigi/mode_timings.hpp.

usage: fldigi_modes.py MODE...    in a network namespace of its own, as for `scripts/test --peers`

An ACK and a longer piece of a form are sent in each mode. Their times, from keying to unkeying,
give the rate and the overhead. The other fldigi shows how the text arrives.
"""
import difflib
import statistics
import sys
import tempfile
import time
import xmlrpc.client
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))
from harness.common import LOOPBACK  # noqa: E402
from harness.modems import ModemPair  # noqa: E402

ACK = "N0BBB ACK N0AAA "
FORM = ("[F1,9]{DATA~24e22fb_122f7938~N0BBB~N[3K][F2,9]ormal~30~Cots~ICS 213~1.3~Riv[Q7]"
        "[F3,9]er flood~EOC~Shelter 4~Send 12 [0B][F4,9]cots and water by 1800Z.~J. Do[M2]")
ENOUGH_SECONDS = 6
LONGEST_LAG = 15


def transmit(sender, receiver, text):
    receiver.rx.get_data()
    sender.text.add_tx_queu(text)
    began, unkeyed, was_keyed = time.monotonic(), None, False
    sender.main.tx()
    heard, arrivals, qualities = "", [], []
    while not unkeyed or (text[-9:] not in heard[len(text) * 3 // 4 - 9:]
                          and time.monotonic() < unkeyed + LONGEST_LAG):
        time.sleep(0.05)
        keyed = sender.main.get_trx_state() != "RX" or sender.main.get_trx_status() == "tx"
        was_keyed |= keyed
        if not unkeyed and not keyed and (was_keyed or time.monotonic() > began + 5):
            unkeyed = time.monotonic()
        if piece := receiver.rx.get_data().data.decode("latin-1"):
            heard += piece
            arrivals += [time.monotonic()] * len(piece)
            qualities.append(receiver.modem.get_quality())
    matches = difflib.SequenceMatcher(None, text, heard, autojunk=False).get_matching_blocks()
    times = [arrivals[at] for _, start, size in matches if size > 2
             for at in range(start, start + size)] or [unkeyed]
    return {"characters": len(text), "seconds": unkeyed - began, "copied": len(times) / len(text),
            "pause": max((b - a for a, b in zip(times, times[1:])), default=0),
            "lead": times[0] - began, "tail": unkeyed - times[-1],
            "quality": statistics.median(qualities or [0])}


def measure(sender, receiver, mode):
    for each in (sender, receiver):
        each.modem.set_by_name(mode)
        each.modem.set_carrier(1500)
    time.sleep(2)
    if sender.modem.get_name() != mode:
        return f"| {mode} | not in this fldigi |"
    short, long = transmit(sender, receiver, ACK), transmit(sender, receiver, FORM[:64])
    while long["seconds"] - short["seconds"] < ENOUGH_SECONDS and long["characters"] < 3000:
        long = transmit(sender, receiver, (FORM * 30)[:long["characters"] * 4])
    rate = (long["characters"] - len(ACK)) / max(long["seconds"] - short["seconds"], 0.001)
    return (f"| {mode} | {rate:.1f} | {short['seconds'] - len(ACK) / rate:.1f} | "
            f"{long['lead']:.1f} | {long['pause']:.1f} | {long['tail']:.1f} | "
            f"{long['quality']:.0f} | {long['copied']:.0%} |")


if __name__ == "__main__":
    print("| Mode | Characters a second | Overhead, s | Keying to first character, s | "
          "Longest pause, s | Last character to unkeying, s | Quality | Copied |")
    with tempfile.TemporaryDirectory() as folder:
        pair = ModemPair("fldigi", Path(folder))
        try:
            programs = [xmlrpc.client.ServerProxy(f"http://{LOOPBACK}:{port}/RPC2")
                        for port in pair.ports]
            for name in sys.argv[1:]:
                print(measure(*programs, name), flush=True)
        finally:
            pair.stop()
