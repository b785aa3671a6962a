"""Talking to a child process through pipes, with a deadline on every wait."""
import os
import re
import select
import subprocess
import time

PATIENCE = 60


class Output:
    """One output stream of a child."""

    def __init__(self, stream):
        self.stream = stream
        self.unread = ""

    def until(self, pattern):
        """Consumes up to the end of a regular expression's first match, and returns that text."""
        deadline = time.monotonic() + PATIENCE
        while not (match := re.search(pattern, self.unread)):
            ready = select.select([self.stream], [], [], max(0, deadline - time.monotonic()))[0]
            more = os.read(self.stream.fileno(), 1 << 16) if ready else b""
            assert more, f"waited in vain for {pattern!r} after {self.unread[-4000:]!r}"
            self.unread += more.decode(errors="replace")
        text, self.unread = self.unread[:match.end()], self.unread[match.end():]
        return text

    def rest(self):
        """All that is left, once the child has ended."""
        text, self.unread = self.unread + self.stream.read().decode(errors="replace"), ""
        return text


class Child:
    """A process that ends with the `with` block. Unless they are apart, `output` has stderr too."""

    def __init__(self, command, apart=False, **options):
        streams = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE,
                   "stderr": subprocess.PIPE if apart else subprocess.STDOUT}
        self.process = subprocess.Popen([str(word) for word in command], bufsize=0,
                                        **{**streams, **options})
        self.keyboard = self.process.stdin
        self.output = Output(self.process.stdout)
        self.errors = Output(self.process.stderr)

    def type(self, text):
        self.keyboard.write(text.encode())

    def wait(self):
        return self.process.wait(PATIENCE)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        try:
            self.wait()
        finally:
            self.process.kill()
            self.process.__exit__(None, None, None)
