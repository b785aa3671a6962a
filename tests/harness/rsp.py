"""A bare client of the remote protocol, for what no real debugger would send."""
import re
import socket


def frame(payload):
    payload = payload.encode("latin-1") if isinstance(payload, str) else payload
    return b"$%s#%02x" % (payload, sum(payload) % 256)


def expand_runs(text):
    return re.sub(r"(.)\*(.)", lambda run: run[1] * (ord(run[2]) - 28), text, flags=re.S)


class Client:
    """Talks over a connected socket. Console output that comes by collects in `console`."""

    def __init__(self, connection, timeout=30):
        self.socket = connection
        self.socket.settimeout(timeout)
        self.unread = b""
        self.console = ""

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.socket.close()

    def send(self, data):
        """Sends bytes as they are, and text as a packet."""
        self.socket.sendall(frame(data) if isinstance(data, str) else data)

    def packet(self):
        while not (match := re.match(rb"[+-]*\$([^#]*)#(..)", self.unread, re.S)):
            more = self.socket.recv(1 << 20)
            assert more, f"the server hung up after {self.unread!r}"
            self.unread += more
        self.unread = self.unread[match.end():]
        assert int(match[2], 16) == sum(match[1]) % 256
        return expand_runs(match[1].decode("latin-1"))

    def reply(self):
        while (text := self.packet()).startswith("O") and text != "OK":
            self.console += bytes.fromhex(text[1:]).decode("latin-1")
        return text

    def await_console(self, wanted):
        while wanted not in self.console:
            text = self.packet()
            assert text.startswith("O"), text
            self.console += bytes.fromhex(text[1:]).decode("latin-1")

    def ask(self, payload):
        self.send(payload)
        return self.reply()

    def monitor(self, command):
        """What a monitor command prints. It must succeed."""
        self.console = ""
        assert self.ask("qRcmd," + command.encode().hex()) == "OK", self.console
        return self.console

    def register(self, number):
        return int.from_bytes(bytes.fromhex(self.ask(f"p{number:x}")), "little")

    def is_hung_up(self):
        """Waits for the server to close the connection; False if it sends something first."""
        try:
            return self.socket.recv(1) == b""
        except ConnectionResetError:
            return True


def dial(address):
    """A socket connected to HOST:PORT, or to a path."""
    if "/" in address:
        connection = socket.socket(socket.AF_UNIX)
        connection.connect(address)
        return connection
    host, _, port = address.rpartition(":")
    connection = socket.create_connection((host.strip("[]"), int(port)))
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return connection
