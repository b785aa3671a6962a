"""A real GDB, driven a command at a time."""
import re
import signal

from harness.dialogue import Child
from harness.tools import RV32DBG, tool

PROMPT = "<ready>"
SETTINGS = ("confirm off", "pagination off", "width 0", "remotetimeout 60",
            "debuginfod enabled off", f"prompt {PROMPT}")
OPTIONS = ("-nx", *(word for setting in SETTINGS for word in ("-iex", f"set {setting}")))


class Gdb(Child):
    """Calling it runs a command and returns what that printed, errors and guest output included.

    `program` may be None. With a server, it attaches, and `greeting` is what that printed.
    """

    def __init__(self, program=None, server=None, mode="remote", command=None, **options):
        super().__init__(command or [tool("gdb-multiarch"), "-q", *OPTIONS,
                                     *([program] if program else [])], **options)
        self.greeting = self.answer()
        if server:
            self.greeting = self(f"target {mode} {server.address}")

    @classmethod
    def under_debug(cls, *arguments, **options):
        """The GDB that `rv32dbg debug ARGUMENTS` starts."""
        return cls(command=[RV32DBG, "debug", *arguments, "--", *OPTIONS], **options)

    def answer(self):
        return self.output.until(PROMPT).removesuffix(PROMPT)

    def start(self, command):
        """Types a command without waiting for its `answer`."""
        self.type(command + "\n")

    def __call__(self, *commands):
        text = ""
        for command in commands:
            self.start(command)
            text += self.answer()
        return text

    def interrupt(self):
        self.process.send_signal(signal.SIGINT)
        return self.answer()

    def value(self, expression):
        """An expression's value as an integer."""
        text = self(f"output/d {expression}")
        assert re.fullmatch(r"-?\d+", text), f"{expression}: {text}"
        return int(text)

    def address(self, expression):
        return self.value(f"(unsigned long long) (unsigned) ({expression})")

    def line(self):
        """The text of the present source line."""
        return self("frame").splitlines()[-1].split("\t", 1)[1].strip()

    def packets(self, *commands):
        """The packets that GDB sends for some commands."""
        log = self("set debug remote 1", *commands, "set debug remote 0")
        return re.findall(r"Sending packet: \$(.*)#\w\w", log)
