"""A loopback port in front of a unix socket. It can speak TLS, and it can lose the answer to a COMMIT."""

import select
import socket
import socketserver
import threading
from contextlib import suppress


class Proxy(socketserver.ThreadingTCPServer):
    daemon_threads = True

    def __init__(self, target, tls=None, lose_commit_of=()):
        """The first transaction to hold each text in `lose_commit_of` commits, but its client is cut off."""
        super().__init__(("127.0.0.1", 0), _Relay)
        self.target, self.tls, self.yet_to_lose = target, tls, set(lose_commit_of)
        self.port = self.server_address[1]
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


class _Relay(socketserver.BaseRequestHandler):
    def handle(self):
        with suppress(OSError), socket.socket(socket.AF_UNIX) as server:
            client, tls = self.request, self.server.tls
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            server.connect(str(self.server.target))
            with tls.wrap_socket(client, server_side=True) if tls else client as client:
                self._relay(client, server)

    def _relay(self, client, server):
        transaction = b""
        while True:
            source = select.select([client, server], [], [])[0][0]
            if not (data := source.recv(1 << 16)):
                return
            (server if source is client else client).sendall(data)
            if source is client and self.server.yet_to_lose:
                transaction += data
                if b"COMMIT\0" in data:
                    if doomed := {text for text in self.server.yet_to_lose.copy() if text in transaction}:
                        assert b"COMMIT" in server.recv(1 << 16)
                        self.server.yet_to_lose -= doomed
                        return
                    transaction = b""
