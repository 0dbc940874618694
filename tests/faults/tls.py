"""TLS in front of a server on loopback, since the embedded server is built without it."""

import asyncio
import ssl
import subprocess
from contextlib import suppress
from threading import Thread

_REQUEST = "openssl req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=test -addext subjectAltName=IP:127.0.0.1"


class TlsTerminator:
    def __init__(self, folder, plain_port):
        key, self.certificate = folder / "key.pem", folder / "certificate.pem"
        subprocess.run([*_REQUEST.split(), "-keyout", key, "-out", self.certificate], check=True, capture_output=True)
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(self.certificate, key)
        self._plain_port, self._runner, self._closed = plain_port, asyncio.Runner(), asyncio.Event()
        self._listener = self._runner.run(asyncio.start_server(self._relay, "127.0.0.1", 0, ssl=context))
        self.port = self._listener.sockets[0].getsockname()[1]
        self._thread = Thread(target=self._runner.run, args=[self._closed.wait()], daemon=True)
        self._thread.start()

    def close(self):
        self._runner.get_loop().call_soon_threadsafe(self._closed.set)
        self._thread.join()
        self._listener.close()
        self._runner.close()

    async def _relay(self, from_client, to_client):
        with suppress(asyncio.CancelledError):
            from_server, to_server = await asyncio.open_connection("127.0.0.1", self._plain_port)
            await asyncio.gather(_pipe(from_client, to_server), _pipe(from_server, to_client))


async def _pipe(reader, writer):
    with suppress(OSError):
        while data := await reader.read(2**16):
            writer.write(data)
    writer.close()
