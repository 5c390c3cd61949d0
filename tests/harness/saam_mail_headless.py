"""Runs the main() of Saam-Mail or HRRM among stand-ins for its windows, fldigi and the network.

usage: saam_mail_headless.py FOLDER saam_mail|hrrm PORT CHARACTERS_A_SECOND

Each line of stdin is an operator's order in JSON, and is answered on stdout.
"""
import importlib
import importlib.util
import json
import os
import queue
import select
import socket
import sys
import threading
import time
import types
import xmlrpc.client
from unittest.mock import MagicMock


def ignore(*_, **__):
    return None


class Widget:
    """Any element of the toolkit. It keeps a value, and a table its rows."""

    def __init__(self, kind, *arguments, **options):
        self.kind, self.key, self.metadata = kind, options.get("key"), options.get("metadata")
        self.rows, self.parts = [], [*arguments, options.get("layout")]
        first = arguments[0] if arguments else ""
        if kind == "Table":
            self.value, self.rows = [], options.get("values", first) or []
        elif kind in ("CBox", "Radio"):
            self.value = bool(options.get("default"))
        elif kind in ("Combo", "OptionMenu", "Slider"):
            self.value = options.get("default_value") or ""
            self.rows = options.get("values", first) or []
        else:
            label = first if isinstance(first, str) else ""
            self.value = str(options.get("default_text", label) or "")
        self.Widget = types.SimpleNamespace(
            get_children=lambda: range(1, len(self.rows) + 1), heading=ignore,
            item=lambda n, what=None: self.rows[n - 1] if what else {"values": self.rows[n - 1]})

    def is_form_table(self):
        return self.kind == "Table" and str(self.key).startswith("content_")

    def get(self):
        return self.rows if self.is_form_table() else self.value

    def update(self, value=None, values=None, select_rows=None, **_):
        if self.kind == "Table":
            value, values = select_rows, value if values is None else values
        if value is not None:
            self.value = value
        if values is not None:
            self.rows = values

    Update = update

    def __getattr__(self, name):
        return ignore


class Window:
    """read() carries out the operator's orders, and returns at a click or after its timeout."""
    orders, replies, mailboxes, clicked = queue.Queue(), None, None, False

    def __init__(self, title, layout, **_):
        self.keys = {}
        self.collect(layout)

    def collect(self, part):
        if isinstance(part, Widget):
            if part.key is not None:
                self.keys.setdefault(part.key, part)
            part = part.parts
        for item in part if isinstance(part, list) else ():
            self.collect(item)

    def __getitem__(self, key):
        return self.keys.get(key) or Widget("Text")

    def __getattr__(self, name):
        return lambda *_, **__: (0, 0)

    def reply(self, value):
        print(json.dumps(value, default=str), file=Window.replies, flush=True)

    def carry_out(self, verb, argument=None):
        if verb == "box":
            return dict(getattr(Window.mailboxes, f"{argument}_file_dictionary_data"))
        if verb == "widgets":
            return {str(key): {"value": each.value, "rows": each.rows}
                    for key, each in self.keys.items()}
        for key, value in argument.items():
            setattr(self.keys[key], "rows" if self.keys[key].is_form_table() else "value", value)
        return None

    def read(self, timeout=100):
        if Window.clicked:
            self.reply(None)
        Window.clicked, event, end = False, "__TIMEOUT__", time.time() + timeout / 1000
        while not Window.clicked and time.time() < end:
            try:
                order = self.orders.get(timeout=max(0, end - time.time()))
            except queue.Empty:
                break
            if order[0] == "click":
                Window.clicked, event = True, order[1]
            else:
                self.reply(self.carry_out(*order))
        return event, {key: each.value for key, each in self.keys.items()}


class Fldigi:
    """fldigi's XML-RPC proxy. It is keyed for as long as the text takes."""

    def __init__(self, port, rate):
        self.air, self.rate = socket.create_connection(("127.0.0.1", port)), rate
        self.text, self.keyed_until, self.mode, self.carrier = "", 0, "PSK500R", 1500

    def call(self, method, argument=None):
        if method == "text.add_tx_queu":
            self.text += argument
        elif method == "modem.set_by_name":
            self.mode = argument
        elif method == "modem.set_carrier":
            self.carrier = argument
        elif method == "main.tx":
            self.air.sendall(self.text.encode())
            self.text, self.keyed_until = "", time.time() + max(0.15, len(self.text) / self.rate)
        elif method == "rx.get_data":
            has_text = select.select([self.air], [], [], 0)[0]
            return xmlrpc.client.Binary(self.air.recv(65536) if has_text else b"")
        return {"main.get_trx_state": "TX" if time.time() < self.keyed_until else "RX",
                "modem.get_name": self.mode, "modem.get_carrier": self.carrier,
                "main.get_status1": "S/N 20 dB"}.get(method, "")


class Crc:
    """The `crc` package's calculator: most significant bit first, and nothing reflected."""

    def __init__(self, configuration, *_, **__):
        self.width, self.polynomial, self.start = configuration[:3]

    def checksum(self, data):
        value = self.start
        for bit in (byte >> shift & 1 for byte in data for shift in range(7, -1, -1)):
            feedback = self.polynomial if value >> self.width - 1 ^ bit else 0
            value = (value << 1 ^ feedback) & (1 << self.width) - 1
        return value

    calculate_checksum = checksum


def add_module(name, **members):
    sys.modules[name] = types.ModuleType(name)
    vars(sys.modules[name]).update(members)


def toolkit_member(name):
    if name.startswith("__"):
        raise AttributeError(name)
    if name[0].islower() or name.isupper():
        return MagicMock()
    return lambda *arguments, **options: Widget(name, *arguments, **options)


def install_stand_ins(modem):
    for name in ("PySimpleGUI", "FreeSimpleGUI"):
        add_module(name, Window=Window, __getattr__=toolkit_member)
    add_module("gps")
    add_module("getmac", get_mac_address=lambda: "02:00:00:00:00:01")
    for name in ("clipboard", "requests", "PIL", "kademlia", "kademlia.utils", "JSONPipeVPNhrrm"):
        sys.modules[name] = MagicMock()
    if not importlib.util.find_spec("crc"):
        add_module("crc", Calculator=Crc, CrcCalculator=Crc, Configuration=lambda *given: given)
    xmlrpc.client.ServerProxy = lambda url: xmlrpc.client._Method(
        lambda name, arguments: modem.call(name[1:], *arguments), "")


def take_orders():
    for line in sys.stdin:
        Window.orders.put(json.loads(line))
    os._exit(0)


def main(folder, program, port, rate):
    Window.replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    sys.stdout.reconfigure(line_buffering=True)
    install_stand_ins(Fldigi(int(port), int(rate)))
    threading.Thread(target=take_orders, daemon=True).start()

    sys.path[0], sys.argv = folder, [program]
    application = importlib.import_module(program)
    make_mailboxes = application.js8_form_dictionary.FormDictionary

    def keep_mailboxes(*arguments):
        Window.mailboxes = make_mailboxes(*arguments)
        return Window.mailboxes
    application.js8_form_dictionary.FormDictionary = keep_mailboxes
    application.main()


if __name__ == "__main__":
    main(*sys.argv[1:])
