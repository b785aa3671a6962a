"""A child process whose standard streams are a terminal."""
import contextlib
import os

from harness.dialogue import Child, Output


@contextlib.contextmanager
def on_terminal(command, **options):
    """Gives a child whose `type` goes to the keyboard, and whose `output` is the screen."""
    master, slave = os.openpty()
    with open(master, "r+b", buffering=0) as near, open(slave, "r+b", buffering=0) as far, \
            Child(command, stdin=far, stdout=far, stderr=far, **options) as child:
        child.keyboard, child.output = near, Output(near)
        yield child
