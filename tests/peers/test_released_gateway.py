"""This gateway and a released one, whose program HAMBRIDGE_RELEASED names, on one channel."""
import os

import pytest
from harness.air import Air

RELEASED = os.environ.get("HAMBRIDGE_RELEASED")


@pytest.mark.skipif(not RELEASED, reason="HAMBRIDGE_RELEASED does not name a released hambridge")
@pytest.mark.parametrize("sender, recipient", [("N0OLD", "N0NEW"), ("N0NEW", "N0OLD")])
def test_forms_cross_with_a_resend(lab, sender, recipient):
    air, broker, users = lab.own(Air(rate=1000)), lab.broker().start(), {}
    for callsign in sender, recipient:
        gateway = lab.gateway(broker, {"air": air.transport, "hf": {
            "type": "saamfram", "link": "air", "characters_per_second": air.rate,
            "fragment_size": "30"}}, name=callsign, callsign=callsign)
        if callsign == "N0OLD":
            gateway.program = RELEASED
        gateway.start()
        users[callsign] = lab.client(broker, prefix=f"hambridge/{callsign}")
        users[callsign].health("hf", up=True)
    forms = [
        {"form": "ICS 213", "subject": "Cots and/or beds", "values": {
            "message": "PLEASE RELAY TO THE EOC:\n12 [folding] cots, {water} and/or ~ice"}},
        {"form": "ICS 214", "subject": "Day log", "values": {
            "activity_log": [{"date_time": "06/15 14:30", "notable_activities": "Opened"}]}}]
    air.spoil(3)
    for form in forms:
        users[sender].publish("hf/send", {"recipients": [recipient], "id": form["form"], **form})
    for form in forms:
        done = users[sender].expect("hf/response/send", timeout=90, id=form["form"], status="done")
        assert done["acked"] == [recipient]
        heard = users[recipient].expect("hf/form", message_id=done["message_id"])
        assert heard["subject"] == form["subject"]
        assert form["values"].items() <= heard["values"].items()
    assert air.said("KCAN")
