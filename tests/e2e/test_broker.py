"""A broker that is absent, forgetful, strict or secured."""
import signal
import subprocess

import pytest
from harness.common import LOOPBACK, wait_for
from harness.radio import frame


def restart_unseen(lab, broker, gateway):
    """The broker forgets its subscribers, so the gateway waits until there is a new one."""
    gateway.process.send_signal(signal.SIGSTOP)
    user = lab.client(broker.start())
    gateway.process.send_signal(signal.SIGCONT)
    return user


@pytest.mark.parametrize("kind, options", [
    ("broker", {"version": "5"}), ("broker", {"version": "3.1.1"}), ("aedes", {})])
def test_a_broker_may_be_absent_at_start_and_lost_later(lab, kind, options):
    broker, radio = getattr(lab, kind)(), lab.serial_radio().plug_in()
    gateway = lab.dv_gateway(broker, radio, **options).start()
    for outage, text in enumerate(["first", "second"], 1):
        gateway.expect_log("it cannot be reached", outage)
        radio.hear(text)
        user = restart_unseen(lab, broker, gateway)
        user.expect("dv/text", text=text)
        assert user.send(text)["status"] == "done"
        late = lab.client(broker)
        late.expect_status("online")
        late.health("dv", up=True)
        late.expect("host/gate", transmit=True)
        assert gateway.log().count("it cannot be reached") == outage
        for part in user, late, broker:
            part.stop()
    assert radio.texts() == ["first", "second"]


def test_what_was_in_flight_when_the_uplink_failed_comes_again_in_order(site, version):
    site.start().user.health("club", up=True)
    site.uplink.swallow = "outward"
    texts = [f"text {number}" for number in range(200)]
    site.radio.say(b"".join(map(frame, texts)))
    wait_for(lambda: b"text 0" in site.uplink.swallowed)
    site.uplink.cut()
    site.uplink.restore()
    site.user.expect("dv/text", text=texts[-1])
    assert site.user.texts() == texts


def test_responses_survive_an_outage_and_a_kill(site, version):
    site.radio.unplug()
    site.start().user.publish("dv/send", {"text": "later", "id": "a"})
    site.user.expect("dv/response/send", status="queued")
    site.uplink.cut()
    site.radio.plug_in()
    wait_for(lambda: site.gateway.query("SELECT count(*) FROM records WHERE fields LIKE '%done%'"))
    site.gateway.kill()
    site.radio.forget_owner()
    site.uplink.restore()
    site.start().user.expect("dv/response/send", id="a", status="done")
    assert site.radio.texts() == ["later"]


@pytest.mark.parametrize("absence", ["outage", "restart", "kill"])
def test_held_requests_arrive_unless_they_may_have_expired(site, version, absence):
    site.start().user.health("club", up=True)
    site.user.send("")  # by now the last contact is on disk
    wait_for(lambda: site.gateway.query("SELECT count(*) FROM store WHERE key = 'last_contact'"))
    {"outage": site.uplink.cut, "restart": site.gateway.stop, "kill": site.gateway.kill}[absence]()
    site.radio.forget_owner()
    site.user.expect_status("offline")
    site.user.publish("dv/send", {"text": "stale", "id": "stale", "expires": "1ms"})
    site.user.publish("dv/send", {"text": "fresh", "id": "fresh"})
    site.uplink.restore() if absence == "outage" else site.start()
    site.user.expect("dv/response/send", id="fresh", status="done")
    stale, = site.user.responses("dv/send", id="stale")
    assert stale["code"] == "expired" and "may have been waiting" in stale["error"]
    site.user.expect("club/marker")
    assert site.user.send("", expires="1ms")["code"] == "invalid"  # so no longer taken for held
    assert site.radio.texts() == ["fresh"]


def test_holding_can_be_turned_off(site, version):
    site.gateway.plugins["club"]["hold_requests"] = "0s"
    site.start().gateway.stop()
    site.user.publish("dv/send", {"text": "while away"})
    site.start().user.send("after")
    assert site.radio.texts() == ["after"]


@pytest.mark.parametrize("crash", [False, True])
def test_a_request_without_id_that_the_broker_repeats_is_sent_once(site, version, crash):
    site.start().user.health("club", up=True)
    site.uplink.swallow = "outward"  # and with it the acknowledgement
    site.user.publish("dv/send", {"text": "once"})
    wait_for(site.radio.texts)
    if crash:
        site.gateway.kill()
        site.radio.forget_owner()
    site.uplink.cut()
    site.uplink.restore()
    if crash:
        site.start()
    site.user.expect("dv/response/send", code="duplicate")
    assert site.radio.texts() == ["once"]
    site.user.expect("club/marker")
    site.user.publish("dv/send", {"text": "once"})
    wait_for(lambda: site.radio.texts() == ["once", "once"])


def test_a_small_receive_maximum_is_obeyed(lab):
    broker = lab.broker("allow_anonymous true\nmax_inflight_messages 2").start()
    radio, user = lab.network_radio().plug_in(), lab.client(broker)
    lab.dv_gateway(broker, radio).start()
    radio.say(b"".join(frame(str(number)) for number in range(2000)))
    wait_for(lambda: len(user.texts()) == 2000, timeout=120)
    user.health("club", connections=1, published=2000)


def test_events_that_the_access_list_refuses_wait_until_it_allows_them(lab):
    rules = lab.folder / "acl"
    rules.write_text("topic readwrite #\ntopic deny hambridge/N0CALL/dv/text\n")
    broker = lab.broker(f"allow_anonymous true\nacl_file {rules}").start()
    radio, user = lab.network_radio().plug_in(), lab.client(broker)
    lab.dv_gateway(broker, radio).start()
    radio.hear("kept")
    user.health("club", up=False, reason="refuses hambridge/N0CALL/dv/text (not authorized)")
    rules.write_text("topic readwrite #\n")
    broker.process.send_signal(signal.SIGHUP)
    user.expect("dv/text", text="kept")
    user.health("club", up=True, backlog=0)


@pytest.mark.parametrize("version", ["5", "3.1.1"])
def test_a_password_is_checked_and_never_shown(lab, version):
    passwords, secret = lab.folder / "passwords", lab.folder / "secret"
    subprocess.run(["mosquitto_passwd", "-c", "-b", passwords, "club", "right-horse"], check=True)
    broker = lab.broker(f"password_file {passwords}").start()
    user = lab.client(broker, login=("club", "right-horse"))
    gateway = lab.dv_gateway(broker, lab.serial_radio().plug_in(), version=version,
                             user="club", password="${file:secret}")
    gateway.config["log_level"] = "debug"
    secret.write_text("wrong-horse\n")
    gateway.start().expect_log("not authorized; check user and password")
    secret.write_bytes(b"\xef\xbb\xbfright-horse\r\n")
    gateway.reload()
    user.health("club", up=True)
    assert "horse" not in gateway.log() + str(user.by_topic)


@pytest.mark.parametrize("served, host, authority, client, complaint", [
    ("localhost", "localhost", "ca", None, None),
    ("localhost", "localhost", "ca", "given", None),
    ("other", "localhost", "ca", None, "issued for the host name 'localhost'"),
    ("localhost", LOOPBACK, "ca", None, f"issued for the host name '{LOOPBACK}'"),
    ("localhost", "localhost", "stranger", None, "certificate verify failed (self-signed"),
    ("localhost", "localhost", "ca", "missing", "cert_file"),
])
def test_tls(lab, certificates, served, host, authority, client, complaint):
    broker, port = lab.secured_broker(
        certificates, served,
        f"cafile {certificates}/ca.crt\nrequire_certificate {'true' if client else 'false'}")
    radio, user = lab.serial_radio().plug_in(), lab.client(broker)
    gateway = lab.dv_gateway(broker, radio, ca_file=f"{certificates}/{authority}.crt")
    gateway.plugins["club"]["broker"] = f"mqtts://{host}:{port}"
    if client == "given":
        gateway.plugins["club"].update(cert_file=f"{certificates}/client.crt",
                                       key_file=f"{certificates}/client.key")
    gateway.start()
    radio.hear("secured")
    if complaint:
        gateway.expect_log(complaint)
        gateway.stop()
        assert "hambridge-N0CALL-club" not in broker.log.read_text() and not user.messages
    else:
        user.expect("dv/text", text="secured")
        assert user.send("back")["status"] == "done"


@pytest.mark.parametrize("files, complaint", [
    ({"ca_file": "ca.key"}, "ca.key cannot be used (no certificate or crl found); check ca_file"),
    ({"cert_file": "client.crt", "key_file": "other.key"}, "(key values mismatch); check key_file"),
    ({"cert_file": "client.crt", "key_file": "locked.key"}, "check key_file and key_password"),
    ({"cert_file": "client.key"}, "client.key cannot be used (no start line); check cert_file"),
])
def test_a_tls_file_that_does_not_fit_is_explained(lab, certificates, files, complaint):
    subprocess.run(["openssl", "pkey", "-aes128", "-passout", "pass:sesame", "-in", "client.key",
                    "-out", "locked.key"], cwd=certificates, check=True)
    broker = lab.broker().start()
    gateway = lab.dv_gateway(broker, lab.serial_radio().plug_in(),
                             **{name: f"{certificates}/{file}" for name, file in files.items()})
    gateway.plugins["club"]["broker"] = f"mqtts://{LOOPBACK}:{broker.port}"
    gateway.start().expect_log(complaint)
