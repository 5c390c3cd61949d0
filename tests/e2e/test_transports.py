import fcntl
import os
import re
import socket
import subprocess
import termios

import pytest
from harness.common import LOOPBACK, SIMULATOR, free_port, wait_for
from harness.radio import frame


def test_a_device_may_be_absent_at_start_and_unplugged_later(site):
    site.radio.unplug()
    site.start()
    for attempt in "first", "second":
        site.user.health("usb", up=False, reason="is the radio plugged in?")
        site.user.health("dv", up=False, reason="the link 'usb' is down")
        site.user.publish("dv/send", {"text": attempt, "id": attempt})
        site.user.expect("dv/response/send", id=attempt, status="queued")
        site.radio.plug_in().hear(attempt)
        site.user.expect("dv/text", text=attempt)
        site.user.expect("dv/response/send", id=attempt, status="done")
        assert site.radio.texts()[-1] == attempt
        site.radio.unplug()


@pytest.mark.parametrize("flow, input_flags, handshake", [
    ("none", 0, 0), ("xonxoff", termios.IXON, 0), ("rtscts", 0, termios.CRTSCTS)])
def test_the_port_is_raw_and_never_sends_flow_control(site, flow, input_flags, handshake):
    site.radio.unplug()
    site.radio.plug_in(raw=False)
    site.gateway.plugins["usb"].update(flow_control=flow, baud=4800)
    site.start().user.health("usb", up=True)
    inputs, outputs, control, local, speed, *_ = termios.tcgetattr(site.radio.port)
    assert (inputs, control & termios.CRTSCTS, speed) == (input_flags, handshake, termios.B4800)
    assert not outputs & termios.OPOST and not local & (termios.ECHO | termios.ICANON)
    assert control & termios.HUPCL


@pytest.mark.parametrize("options, lowered, raised", [
    ({}, "TIOCM_DTR|TIOCM_RTS", []), ({"dtr": True}, "TIOCM_RTS", ["TIOCM_DTR"])])
def test_control_lines_are_lowered_first_and_raised_only_when_told(site, options, lowered, raised):
    """A pty has no such lines, so this watches the system calls."""
    trace = site.radio.path.with_name("trace")
    site.gateway.plugins["usb"].update(options)
    # LeakSanitizer cannot run in a traced process.
    site.start(wrapper=["strace", "-D", "-y", "-e", "trace=ioctl", "-o", trace,
                        "-E", "LSAN_OPTIONS=detect_leaks=0"])
    site.user.health("usb", up=True)
    site.gateway.stop()
    calls = wait_for(lambda: "exited" in trace.read_text() and re.findall(
        r"</dev/pts/\d+>, (\w+)(?:, \[([\w|]+)\])?", trace.read_text()))
    assert calls[0] == ("TIOCMBIC", lowered)
    assert [lines for name, lines in calls if name in ("TIOCMBIS", "TIOCMSET")] == raised


def test_the_port_is_not_shared(site):
    fcntl.flock(site.radio.port, fcntl.LOCK_EX)
    site.start().user.health("usb", up=False, reason="in use by another program")
    fcntl.flock(site.radio.port, fcntl.LOCK_UN)
    site.user.health("usb", up=True)
    with pytest.raises(BlockingIOError):
        fcntl.flock(site.radio.port, fcntl.LOCK_EX | fcntl.LOCK_NB)
    tiocgexcl = 0x80045440
    assert fcntl.ioctl(site.radio.port, tiocgexcl, bytes(4)) != bytes(4)


def test_a_permission_error_names_the_dialout_group(site):
    os.chmod(site.radio.path, 0)
    as_user = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    site.start(wrapper=as_user).user.health("usb", up=False, reason="dialout group")


@pytest.mark.parametrize("flow", ["none", "xonxoff"])
def test_xoff_stops_a_frame_midway_until_xon(site, flow):
    site.gateway.plugins["usb"].update(flow_control=flow, baud=600)
    site.start().user.publish("dv/send", {"text": "a" * 100, "id": "held"})
    wait_for(site.radio.drain)
    site.radio.say(b"\x13" + frame("heard while held"))
    site.user.expect("dv/text")
    written = site.radio.drain()
    # Health is published at intervals: two rounds take longer than the whole frame would.
    site.user.health("dv", texts=1)
    site.radio.hear("again")
    site.user.health("dv", texts=2)
    assert site.radio.drain() == written and not site.radio.texts()
    site.radio.say(b"\x11")
    site.user.expect("dv/response/send", id="held", status="done")
    assert site.radio.drain() == frame("a" * 100, sender="N0CALL")


def test_a_lost_xon_does_not_stop_the_kernels_flow_control_for_ever(site):
    site.gateway.plugins["usb"]["flow_control"] = "xonxoff"
    site.start().radio.say(b"\x13" + frame("then silence"))
    site.user.expect("dv/text")
    assert site.user.send("at last")["status"] == "done"
    assert site.radio.texts() == ["at last"]
    site.user.health("usb", xon_lost=1)


def test_the_tcp_client_waits_for_its_peer_and_reconnects(lab):
    broker, radio = lab.broker().start(), lab.network_radio()
    user, gateway = lab.client(broker), lab.dv_gateway(broker, radio).start()
    user.health("usb", up=False, reason="Connection refused")
    radio.plug_in().hear("first")
    user.expect("dv/text", text="first")
    radio.unplug()
    wait_for(lambda: radio.connections == 2)
    user.health("usb", up=True, connections=2)
    user.send("second")
    assert radio.texts() == ["second"]
    assert gateway.log().count("Connection refused") == 1
    keep_alive_timer = rf":{radio.port:04X} 01 \S+ 02:"
    wait_for(lambda: re.search(keep_alive_timer, open("/proc/net/tcp").read()))


def test_the_tcp_server_takes_clients_in_turn(site):
    port = free_port()
    site.gateway.plugins["usb"] = {"type": "tcp", "listen": port}
    site.start().user.health("usb", up=False, reason=f"waiting for a client on {LOOPBACK}:{port}")
    with socket.create_connection((LOOPBACK, port), 30) as first:
        site.user.health("usb", up=True)
        with socket.create_connection((LOOPBACK, port), 30) as second:
            second.sendall(frame("second"))
            first.sendall(frame("first"))
            site.user.send("out")
            assert first.recv(100) == frame("out", sender="N0CALL")
            first.close()
            site.user.expect("dv/text", text="second")
    assert site.user.texts() == ["first", "second"]


def test_the_simulator_talks_and_shows_what_is_sent(site):
    site.radio.unplug()
    command = [SIMULATOR, "dstar", "--link", site.radio.path, "--interval", "100ms"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as simulator:
        try:
            site.start().user.expect("dv/position", **{"from": "N0BBB-7"})
            site.user.send("hello")
            site.user.expect("dv/text", text="Copied: hello")
        finally:
            simulator.terminate()
        assert "TX N0CALL > CQCQCQ: hello\n" in simulator.stdout.read()
    assert simulator.returncode == 0 and not site.radio.path.is_symlink()
