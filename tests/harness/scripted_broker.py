import socket

from .common import LOOPBACK, free_port

CONNECT, SUBSCRIBE, UNSUBSCRIBE, PUBLISH, PUBACK = 1, 8, 10, 3, 4


def packet(first_byte, body):
    assert len(body) < 128
    return bytes([first_byte, len(body)]) + body


class ScriptedBroker:
    """An MQTT 5 broker that the test plays itself, for what mosquitto never does."""

    def __init__(self):
        self.port = free_port()
        self.server = socket.create_server((LOOPBACK, self.port))
        self.server.settimeout(30)
        self.peer = None

    def accept(self):
        self.hang_up()
        self.peer = self.server.accept()[0]
        self.peer.settimeout(30)
        return self.peer

    def hang_up(self):
        if self.peer:
            self.peer.close()

    def stop(self):
        self.hang_up()
        self.server.close()

    def take(self, size):
        data = b""
        while len(data) < size:
            more = self.peer.recv(size - len(data))
            assert more, "the gateway hung up"
            data += more
        return data

    def next_packet(self):
        """Its first byte, and its body."""
        first, size, shift = self.take(1)[0], 0, 0
        while (byte := self.take(1)[0]) > 127:
            size, shift = size | (byte & 127) << shift, shift + 7
        return first, self.take(size | byte << shift)

    def expect(self, kind):
        """The body of the next packet of this kind."""
        while True:
            first, body = self.next_packet()
            if first >> 4 == kind:
                return body

    def welcome(self, properties=b""):
        """Takes a connection up to its subscription. True if it asked for a clean start."""
        self.accept()
        flags = self.expect(CONNECT)[7]
        self.peer.sendall(packet(0x20, bytes([0, 0, len(properties)]) + properties))
        self.peer.sendall(packet(0x90, self.expect(SUBSCRIBE)[:2] + b"\0\1"))
        return bool(flags & 2)

    def publish(self, topic, payload, repeat=False, properties=b""):
        head = bytes([0, len(topic)]) + topic + bytes([0, 1, len(properties)]) + properties
        self.peer.sendall(packet(0x3A if repeat else 0x32, head + payload))
