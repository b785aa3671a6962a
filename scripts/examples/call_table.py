"""Calls a student's function on a table of inputs, whatever the rest of the program does.

    timeout 10 rv32dbg debug scripts/examples/gcd.s -- -batch -x scripts/examples/call_table.py

GDB's status is 0 if every row passes. `timeout` ends a function that never returns.
"""
import gdb

FUNCTION = "gcd"
TABLE = [((12, 18), 6), ((7, 13), 1), ((0, 5), 5), ((5, 0), 5), ((1 << 30, 1 << 20), 1 << 20)]


def call(arguments: tuple[int, ...]) -> str:
    # A label in assembly has no type, so the call gives it one.
    listed = ", ".join(map(str, arguments))
    try:
        return str(gdb.parse_and_eval(f"((int (*)()) &{FUNCTION})({listed})"))
    except gdb.error as error:
        return str(error).splitlines()[0]


def grade() -> int:
    gdb.execute("set language c")
    gdb.execute("set unwindonsignal on")  # a fault in one row leaves the next a clean start
    passed = 0
    for arguments, expected in TABLE:
        actual = call(arguments)
        if actual == str(expected):
            passed += 1
        else:
            print(f"{FUNCTION}{arguments}: expected {expected}, got: {actual}")
    print(f"{passed} of {len(TABLE)} passed")
    return 0 if passed == len(TABLE) else 1


gdb.execute(f"quit {grade()}")
