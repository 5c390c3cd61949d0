"""50 gateways on one broker, each with all the others as peers: does every journal get it all?"""
import contextlib
import io
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))
from conftest import Lab  # noqa: E402
from harness.common import wait_for  # noqa: E402

GATEWAYS = 50
TEXTS = 40


def measure(lab):
    broker = lab.broker().start()
    user = lab.client(broker, prefix="hambridge")
    callsigns = [f"N{number}AA" for number in range(GATEWAYS)]
    radios = [lab.serial_radio(callsign).plug_in() for callsign in callsigns]
    gateways = [lab.dv_gateway(broker, radio, name=callsign, callsign=callsign,
                               peers=callsigns).start()
                for radio, callsign in zip(radios, callsigns)]
    for callsign in callsigns:
        user.health(f"{callsign}/club", up=True)
    began = time.monotonic()
    for number in range(TEXTS):
        for radio in radios:
            radio.hear(f"text {number}")

    def counts(what):
        return [each.query(f"SELECT count({what}) FROM records WHERE type = 'text'")
                for each in gateways]
    with contextlib.suppress(AssertionError):
        wait_for(lambda: time.sleep(0.5) or min(counts("*")) >= GATEWAYS * TEXTS, 300)
    took = time.monotonic() - began
    distinct = sum(counts("DISTINCT id"))
    return distinct, sum(counts("*")) - distinct, took


if __name__ == "__main__":
    with (contextlib.redirect_stdout(io.StringIO()), tempfile.TemporaryDirectory() as folder,
          Lab(Path(folder)) as made):
        arrived, repeats, seconds = measure(made)
    wanted = GATEWAYS * GATEWAYS * TEXTS
    print(f"{GATEWAYS} gateways heard {TEXTS} texts each. {arrived} of {wanted} journal entries "
          f"were there after {seconds:.0f} s, and {repeats} repeats")
    sys.exit(arrived != wanted)
