"""Calls a student's function on a table of inputs, whatever the rest of the program does.

    rv32dbg debug scripts/examples/gcd.s -- -batch -x scripts/examples/call_table.py

GDB's status is 0 if every row passes.
"""
from threading import Timer

import gdb

FUNCTION = "gcd"
TABLE = [((12, 18), 6), ((7, 13), 1), ((0, 5), 5), ((5, 0), 5), ((1 << 30, 1 << 20), 1 << 20)]
MAX_CALL_SECONDS = 2


def call(arguments: tuple[int, ...]) -> str:
    # Events are the one way in which another thread may reach GDB.
    alarm = Timer(MAX_CALL_SECONDS, gdb.post_event, [lambda: gdb.execute("interrupt")])
    alarm.start()
    listed = ", ".join(map(str, arguments))
    try:
        # A label in assembly has no type, so the call gives it one.
        return gdb.execute(f"output ((int (*)()) &{FUNCTION})({listed})", to_string=True)
    except gdb.error:
        return "a fault" if alarm.is_alive() else "no answer in time"
    finally:
        alarm.cancel()


def grade() -> int:
    gdb.execute("set confirm off")
    gdb.execute("set unwindonsignal on")  # a failed row leaves the next a clean start
    passed = 0
    for arguments, expected in TABLE:
        actual = call(arguments)
        if actual == str(expected):
            passed += 1
        else:
            print(f"{FUNCTION}{arguments}: expected {expected}, got {actual}")
    print(f"{passed} of {len(TABLE)} passed")
    return 0 if passed == len(TABLE) else 1


gdb.execute(f"quit {grade()}")
