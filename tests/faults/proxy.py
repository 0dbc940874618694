"""A relay on loopback that can be slow, or lose a reply and cut the connection instead."""

import socket
from contextlib import suppress
from threading import Thread
from time import sleep


class Proxy:
    def __init__(self, port, bytes_a_second=None):
        self._port, self._rate = port, bytes_a_second
        self.largest_reply = 0
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"redis://127.0.0.1:{self._listener.getsockname()[1]}"
        self.traps = []
        Thread(target=self._accept, daemon=True).start()

    def cut_after(self, request, reply):
        """Lose the next `reply` to a request for which `request` holds. The trap leaves `traps` when it springs."""
        self.traps.append((request, reply))

    def close(self):
        _hang_up(self._listener)

    def _accept(self):
        with suppress(OSError):
            while True:
                Thread(target=self._relay, args=self._listener.accept()[:1], daemon=True).start()

    def _relay(self, client):
        with suppress(OSError), client, socket.create_connection(("127.0.0.1", self._port)) as server:
            asked = [b""]
            for end in (client, server):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            Thread(target=self._answer, args=(server, client, asked), daemon=True).start()
            try:
                while data := client.recv(2**16):
                    asked[0] += data
                    server.sendall(data)
            finally:
                _hang_up(server)

    def _answer(self, server, client, asked):
        with suppress(OSError):
            size = 0
            while (data := server.recv(2**16)) and not self._springs(asked[0], data):
                size, asked[0] = len(data) + (0 if asked[0] else size), b""
                self.largest_reply = max(self.largest_reply, size)
                sleep(len(data) / self._rate if self._rate else 0)
                client.sendall(data)
        _hang_up(client)

    def _springs(self, asked, data):
        for trap in list(self.traps):
            if trap[0](asked) and trap[1] in data:
                with suppress(ValueError):
                    self.traps.remove(trap)
                    return True
        return False


def _hang_up(end):
    with suppress(OSError):
        end.shutdown(socket.SHUT_RDWR)
    end.close()
