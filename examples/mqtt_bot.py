"""Answers "ECHO words" over MQTT alone.  usage: mqtt_bot.py CALLSIGN BROKER PORT"""
import json
import sys

import paho.mqtt.client as mqtt


def hear(client: mqtt.Client, callsign: str, message: mqtt.MQTTMessage) -> None:
    heard = json.loads(message.payload)
    if heard["to"] == callsign != heard["from"] and heard["text"].upper().startswith("ECHO "):
        reply = {"id": "echo/" + heard["id"],  # An event can come twice; an id is sent once.
                 "trail": heard.get("trail", []),  # This marks it as a program's answer.
                 "to": heard["from"], "text": "You said " + heard["text"][5:]}
        client.publish(f"hambridge/{callsign}/dv/request/send", json.dumps(reply), qos=1)


bot = mqtt.Client(userdata=sys.argv[1])
bot.on_connect = lambda *_: bot.subscribe(f"hambridge/{sys.argv[1]}/dv/text", qos=1)
bot.on_message = hear
bot.connect(sys.argv[2], int(sys.argv[3]))
bot.loop_forever()
