"""`rv32dbg serve` as a child process."""
from harness.dialogue import Child
from harness.rsp import Client, dial
from harness.tools import RV32DBG


class Server(Child):
    """Listens at `address`, by default on a free loopback port. It must end cleanly.

        with Server(program, "--engine", engine) as server, Gdb(program, server) as gdb:
    """

    def __init__(self, *arguments, place=("--port", "0"), **options):
        super().__init__([RV32DBG, "serve", *place, *arguments], apart=True, **options)
        try:
            self.greeting = self.errors.until(r"listening on .*\n")
        except AssertionError:
            super().__exit__()
            raise
        self.address = self.greeting.rpartition("listening on ")[2].strip()

    def connect(self):
        return Client(dial(self.address))

    def __exit__(self, failure, *_):
        if self.process.poll() is None:
            self.process.terminate()
        try:
            assert self.wait() == 0 or failure, self.errors.rest()
        finally:
            super().__exit__()
