"""A TCP relay on loopback between caviar and PostgreSQL, which sees what passes."""

import socket
import threading
from contextlib import suppress


class Relay:
    """A round trip begins whenever a client sends something after it has had an answer."""

    def __init__(self, port):
        self.target = port
        self.trips = []  # What the client sent in each.
        self.before_sending = lambda data: None
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.port = self.listener.getsockname()[1]

    def start(self):
        threading.Thread(target=self.accept, daemon=True).start()

    def close(self):
        self.listener.shutdown(socket.SHUT_RDWR)
        self.listener.close()

    def accept(self):
        with suppress(OSError):
            while True:
                client, _ = self.listener.accept()
                self.join(client, socket.create_connection(("127.0.0.1", self.target)))

    def join(self, client, server):
        unanswered = []  # The current trip, until its answer begins.

        def asked(data):
            self.before_sending(data)
            if not unanswered:
                unanswered.append(bytearray())
                self.trips.append(unanswered[0])
            for trip in unanswered[:]:
                trip += data

        for ends in [(client, server, asked), (server, client, lambda _: unanswered.clear())]:
            ends[0].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            threading.Thread(target=self.copy, args=ends, daemon=True).start()

    @staticmethod
    def copy(source, sink, seen):
        with suppress(OSError):
            while data := source.recv(1 << 16):
                seen(data)
                sink.sendall(data)
        with suppress(OSError):
            sink.shutdown(socket.SHUT_RDWR)
        source.close()
