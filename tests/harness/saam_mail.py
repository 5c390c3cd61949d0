"""The real Saam-Mail or HRRM, unmodified, as a station on an `Air`.

SAAM_MAIL and HRRM name the programs' folders. Forms are typed into the compose window, sent with
the program's buttons, and read from its mailboxes.
"""
import json
import os
import re
import select
import shutil
import socket
import subprocess
import sys
from pathlib import Path

from .common import ROOT


def folder_of(program):
    """`program` is saam_mail or hrrm."""
    folder = os.environ.get(program.upper())
    return Path(folder).resolve() if folder else None


class Operator:
    def __init__(self, program, callsign, air, home, connect_to=""):
        assert [name for _, name in socket.if_nameindex() if name != "lo" and is_up(name)] == [], (
            "run this with loopback as the only network, as 'scripts/test --peers' does")
        home.mkdir()
        for template in folder_of(program).glob("*.tpl"):
            shutil.copy(template, home)
        self.log = home / "log"
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [sys.executable, "-B", ROOT / "tests/harness/saam_mail_headless.py",
                 folder_of(program), program, str(air.port), str(air.rate)],
                stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log, text=True, cwd=home,
                env=os.environ | {"HOME": str(home), "USER": "nobody"})
        self.set(input_myinfo_callsign=callsign, input_myinfo_group_name="@NET")
        self.click("__TIMEOUT__")
        self.set(in_inbox_listentostation=connect_to)

    def stop(self):
        self.process.kill()
        self.process.communicate()

    def ask(self, *order):
        print(json.dumps(order), file=self.process.stdin, flush=True)
        answers = self.process.stdout
        line = select.select([answers], [], [], 30)[0] and answers.readline()
        assert line, f"no answer to {order[0]}: {self.log.read_text()[-600:]}"
        return json.loads(line)

    def set(self, **values):
        self.ask("set", values)

    def click(self, key):
        self.ask("click", key)

    def box(self, name):
        """inbox, outbox or relaybox, by message id: `content`, `subject`, `verified` and so on."""
        return {key: entry.get("0", entry) for key, entry in self.ask("box", name).items()}

    def choose(self, table, text):
        """Selects the row that has this cell, if there is one."""
        rows = [at for at, row in enumerate(self.ask("widgets")[table]["rows"]) if text in row]
        if rows:
            self.set(**{table: rows[:1]})
            self.click(table)
        return bool(rows)

    def compose(self, form, to, subject, entries):
        """Fills the form's entries in order, posts it to the outbox, and returns its id."""
        assert any(self.choose("tbl_compose_categories", row[0])
                   and self.choose("tbl_compose_select_form", form)
                   for row in self.ask("widgets")["tbl_compose_categories"]["rows"]), form
        self.click("btn_cmpse_compose")
        window = self.ask("widgets")
        slots = sorted(int(key[8:]) for key in window if re.fullmatch(r"content_\d+", key))
        self.set(**{f"content_{slot}": value for slot, value in zip(slots, entries)})
        self.set(preview_message_msgto=to, preview_form_subject=subject,
                 preview_message_priority="Normal")
        self.click("btn_prev_post_to_outbox")
        return window["preview_message_id"]["value"]

    def send(self, message_id):
        self.choose("table_outbox_messages", message_id)
        self.click("btn_outbox_sendselected")


def is_up(interface):
    return ",UP" in subprocess.check_output(["ip", "-o", "link", "show", interface], text=True)
