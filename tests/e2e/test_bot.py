import json
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from harness.common import LOOPBACK, ROOT, wait_for
from harness.gateway import hambridge


@pytest.fixture
def bot(site):
    def start(**options):
        site.gateway.plugins["bot"] = {"type": "bot", "listen": "dv", **options}
        site.start()

    def ask(text, sender="N0AAA"):
        before = len(site.radio.texts())
        site.radio.hear(text, sender=sender, to="N0CALL")
        return wait_for(lambda: site.radio.texts()[before:])[0]
    start.ask = ask
    return start


def script(folder, name, body):
    (folder / name).write_text(f"#!/bin/sh\n{body}\n")
    (folder / name).chmod(0o755)
    return name


def test_it_answers_with_no_configuration_and_through_the_gate(site, bot):
    bot()
    assert bot.ask("ping") == "PONG"
    site.user.expect("host/transmitted", asked_by="bot", content="N0CALL > N0AAA: PONG")
    site.user.ask("host/inhibit", {"on": True})
    site.radio.hear("PING", to="N0CALL")
    site.user.health("bot", not_sent=1)
    assert site.radio.texts() == ["PONG"]


def test_a_message_survives_a_kill_and_is_handed_over_once(site, bot):
    bot()
    assert bot.ask("MSG N0BBB Bring cots") == "Stored for N0BBB"
    site.gateway.kill()
    site.radio.forget_owner()
    site.start().radio.hear("Hello all", sender="N0BBB")
    site.user.health("bot", mail_handed_over=1)
    assert bot.ask("PING", "N0BBB") == "PONG"
    assert [text.split(": ")[-1] for text in site.radio.texts()[1:]] == ["Bring cots", "PONG"]


def test_the_shipped_chatbot_reads_the_rig_and_runs_a_program(lab, site, bot):
    example = yaml.safe_load((ROOT / "config/chatbot.yaml").read_text())["plugins"]["bot"]
    site.gateway.plugins.update(cable=lab.icom("serial").transport,
                                rig={"type": "civ", "link": "cable"})
    bot(commands=example["commands"])
    site.user.expect("rig/state", frequency_hz=145670000, mode="DV")
    assert bot.ask("freq") == "145.67 MHz DV"
    assert bot.ask("net").startswith("Hello N0AAA, the net")
    assert bot.ask("system").startswith("Linux ")


def test_a_program_gets_json_and_no_shell_sees_the_text(lab, bot):
    body = 'cat > "$1"; ls /proc/self/fd | wc -l; printf "two\\033\\377\\r\\nlines"'
    bot(commands={"*": {"program": [script(lab.folder, "ask.sh", body), f"{lab.folder}/$(x) y"]}})
    assert bot.ask('what is $(id); `id` "?') == "4 two \ufffd lines"
    given = json.loads((lab.folder / "$(x) y").read_text())
    assert (given["from"], given["args"]) == ("N0AAA", 'what is $(id); `id` "?')


@pytest.mark.parametrize("body, counter", [
    ("sleep 600 & echo $! > pid; wait", "program_timed_out"),
    ("echo $$ > pid; exec >&- 2>&-; trap '' TERM; exec sleep 600", "program_timed_out"),
    ("echo $$ > pid; exec yes", "program_flooded"),
    ("echo $$ > pid; exec yes >&2", "program_flooded"),
    ("echo $$ > pid; echo secret; exit 3", "program_failed"),
])
def test_a_bad_program_is_ended_and_none_of_its_output_is_sent(lab, site, bot, body, counter):
    program = script(lab.folder, "bad.sh", f"cd {lab.folder}; {body}")
    bot(commands={"BAD": {"program": program, "timeout": "1s"}})
    assert bot.ask("bad") == "Sorry, that failed"
    site.user.health("bot", **{counter: 1})
    wait_for(lambda: not is_running(lab.folder / "pid"))


def is_running(pid_file):
    try:
        return ") Z" not in Path(f"/proc/{int(pid_file.read_text())}/stat").read_text()
    except (FileNotFoundError, ProcessLookupError, ValueError):
        return False


def test_other_traffic_passes_while_programs_hang_and_spin(lab, site, bot):
    bodies = {"HANG": "exec sleep 600", "SPIN": "while :; do :; done"}
    bot(commands={name: {"program": script(lab.folder, name, f"echo $$ > $0.pid; {body}"),
                         "timeout": "2m"} for name, body in bodies.items()})
    pids = [lab.folder / f"{name}.pid" for name in bodies]
    for name in bodies:
        site.radio.hear(name, to="N0CALL")
    wait_for(lambda: all(map(is_running, pids)))
    assert bot.ask("HANG", "N0BBB") == "Busy, try again later"
    assert bot.ask("PING") == "PONG"
    assert site.user.send("from MQTT")["status"] == "done"
    assert all(map(is_running, pids))
    site.gateway.stop()
    assert not any(map(is_running, pids))


def test_two_bots_that_hear_each_other_fall_silent(lab, site, bot):
    other = lab.serial_radio("other").plug_in()
    site.radio.heard_by, other.heard_by = [other], [site.radio]
    second = lab.dv_gateway(site.broker, other, name="second", callsign="N0BBB")
    second.plugins["bot"] = {"type": "bot", "listen": "dv"}
    second.start().expect_log("usb: up")
    bot()
    site.user.send("PING", to="N0BBB")
    site.user.health("bot", rate_limited=1)
    hint = "Unknown command. Send HELP for a list"
    assert (site.radio.texts(), other.texts()) == (["PING", hint], ["PONG", hint])


def test_the_python_bot_works_over_mqtt_alone(lab, site, bot):
    site.start()
    program = subprocess.Popen([sys.executable, ROOT / "examples/mqtt_bot.py", "N0CALL", LOOPBACK,
                                str(site.broker.port)])
    lab.callback(program.wait)
    lab.callback(program.kill)

    def answered():  # It does not say when it has subscribed.
        site.radio.hear("echo hi", to="N0CALL")
        return site.radio.texts()
    assert wait_for(answered)[0] == "You said hi"


@pytest.mark.parametrize("written, cause", [
    ("listen: air", "not an instance that hears and sends texts"),
    ("listen: dv, commands: {A: '{txt}'}", "did you mean 'text'?"),
    ("listen: dv, commands: {A: '{rig.state.frequency}'}", "did you mean 'frequency_hz'?"),
    ("listen: dv, commands: {A: '{dv.text.from}'}", "is not a state"),
    ("listen: dv, commands: {A: '{from'}", "has no }"),
    ("listen: dv, commands: {A: {replay: x}}", "did you mean 'reply'?"),
    ("listen: dv, commands: {A: {reply: x, program: 'true'}}", "either 'reply' or 'program'"),
    ("listen: dv, commands: {A: x, a: y}", "there twice"),
    ("listen: dv, commands: {A B: x}", "one word"),
    ("listen: dv, commands: [A]", "expected 'key: value'"),
    ("listen: dv, commands: {A: {program: uname -a}}", "there is no shell"),
    ("listen: dv, commands: {A: {program: a.yaml}}", "is not executable"),
])
def test_check_finds_what_is_wrong_with_a_bot(tmp_path, written, cause):
    (tmp_path / "a.yaml").write_text(
        "station: {callsign: N0CALL}\nplugins:\n  air: {type: tcp, port: 1}\n"
        "  rig: {type: civ, link: air}\n  dv: {type: dvtext, link: rig.dv}\n"
        f"  bot: {{type: bot, {written}}}\n")
    ran = hambridge("check", "-c", "a.yaml", cwd=tmp_path)
    assert ran.returncode == 2 and cause in ran.stderr and ran.stderr.startswith("a.yaml:6: ")
