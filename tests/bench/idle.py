"""Wake-ups of an idle gateway with serial, dvtext and MQTT, over two keep-alive periods."""
import contextlib
import io
import sys
import tempfile
import time
from pathlib import Path

from bench import usage

sys.path.insert(0, str(Path(__file__).parents[1]))
from conftest import Lab  # noqa: E402

SECONDS = 60
TARGET = 10

if __name__ == "__main__":
    with (contextlib.redirect_stdout(io.StringIO()), tempfile.TemporaryDirectory() as folder,
          Lab(Path(folder)) as lab):
        broker, radio = lab.broker().start(), lab.serial_radio().plug_in()
        user = lab.client(broker)
        pid = lab.dv_gateway(broker, radio).start(process_group=0).process.pid
        user.health("dv", up=True)
        radio.hear("one text first")
        user.health("dv", texts=1)
        before = usage(pid)
        time.sleep(SECONDS)
        rate = (usage(pid)["wakeups"] - before["wakeups"]) / SECONDS
    print(f"{rate:.1f} wake-ups a second; under {TARGET}: {'met' if rate < TARGET else 'missed'}")
