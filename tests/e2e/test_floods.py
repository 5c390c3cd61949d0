"""One stranger must not silence a station."""
import pytest
from harness.channel import FAST_HF
from harness.common import wait_for
from harness.forms import first_send
from harness.gateway import hambridge
from harness.radio import frame

FORM = {"recipients": ["@NET"], "form": "EMAIL", "subject": "Long", "fields": ["ab" * 1000]}


@pytest.fixture
def air(lab, site):
    made = lab.network_radio().plug_in()
    site.gateway.plugins.update(air=made.transport,
                                hf={"type": "saamfram", "link": "air", **FAST_HF})
    return made


def test_help_under_changing_callsigns_leaves_the_operator_the_next_turn(site):
    site.gateway.plugins["bot"] = {"type": "bot", "listen": "dv"}
    site.start().radio.say(
        b"\x13" + b"".join(frame("HELP", f"K{number}A", "N0CALL") for number in range(200)))
    site.user.health("bot", answers=200)
    site.user.publish("dv/send", {"id": "mine", "text": "mayday"})
    assert site.user.expect("dv/response/send", id="mine")["status"] == "queued"
    site.radio.say(b"\x11")
    assert wait_for(site.radio.texts)[0] == "mayday"


def test_a_form_is_acknowledged_while_a_long_one_waits_for_airtime(site, air):
    site.gateway.config["gate"] = {"airtime_budget": "4s"}
    del site.gateway.plugins["hf"]["reply_wait"]  # Shorter than the silence after our own EOS.
    assert site.start().user.ask("hf/send", FORM)["status"] == "done"
    site.user.publish("hf/send", {"id": "waits", **FORM})
    site.user.expect("hf/progress", request_id="waits", stage="sending")
    air.say(first_send("750cdeca_3731a4b5", "N0CALL", ends=False))
    wait_for(lambda: b"N0AAA ACK N0CALL" in air.drain(), 10)
    assert not site.user.endings("hf/send", id="waits")


def test_500_tiny_forms_evict_only_their_own_kind(site, air):
    site.gateway.plugins["hf"].update(relay=True, announcements=0)
    site.start()
    air.say(first_send("750cdeca_1", "N0ZZZ") + first_send("750cdeca_2", "N0CALL") + b"".join(
        first_send(f"bad_{number}", "N0YYY", sender="K1BAD", priority="High")
        for number in range(500)))
    site.user.expect("hf/form", message_id="bad_499")

    def kept():
        return {each["message_id"] for each in site.user.ask("hf/list", {})["messages"]}
    assert {"750cdeca_1", "750cdeca_2"} <= kept()
    evicted = ({f"bad_{number}" for number in range(500)} - kept()).pop()
    air.say(first_send(evicted, "N0YYY", sender="K1BAD", priority="High"))
    wait_for(lambda: evicted in kept())


def test_a_full_mailbox_leaves_the_journal_its_room(site, air):
    site.gateway.config["journal"] = {"max_size": "2MiB"}
    site.start()
    air.say(b"".join(first_send(f"750cdeca_{number}", "N0CALL", "ab" * 2500)
                     for number in range(450)))
    site.user.health("hf", forms=450)
    site.radio.hear("afterwards")
    site.user.expect("dv/text")
    site.gateway.stop()
    history = hambridge("history", "-c", site.gateway.file, "--limit", 1000).stdout
    assert "afterwards" in history and history.count('"type":"form"') > 100
