"""The scripts under scripts/examples."""
from cli.headless import SPIN, flood, save
from harness.tools import PICOLIBC, ROOT, RV32DBG, cross_compile, execute, rv32dbg

EXAMPLES = ROOT / "scripts/examples"
GCD = (EXAMPLES / "gcd.s").read_text()


def gdb_script(program, script):
    return rv32dbg("debug", program, "--", "-nx", "-batch", "-x", EXAMPLES / script)


def test_the_batch_script_finds_the_store():
    result = gdb_script(cross_compile(EXAMPLES / "corrupt.c", *PICOLIBC), "find_store.gdb")
    assert result.returncode == 1, result.stderr
    assert "Old value = 0\nNew value = 100\n" in result.stdout
    assert "name[length] = '\\0';" in result.stdout and "in main ()" in result.stdout


def test_the_python_script_grades_a_function(tmp_path):
    right = gdb_script(EXAMPLES / "gcd.s", "call_table.py")
    assert right.returncode == 0 and "5 of 5 passed" in right.stdout, right.stderr
    bugs = "gcd: bnez a0, 1f\nlw a0, 0(a0)\n1: li t0, 7\nbne a0, t0, 3f\n2: j 2b\n3: "
    wrong = gdb_script(save(tmp_path, GCD.replace("gcd: ", bugs)), "call_table.py")
    assert wrong.returncode == 1 and "3 of 5 passed" in wrong.stdout
    assert "gcd(0, 5): expected 5, got a fault" in wrong.stdout
    assert "gcd(7, 13): expected 1, got no answer in time" in wrong.stdout


def test_grading_a_folder(tmp_path):
    submissions = {
        "-good one.s": (GCD, "passed"),
        "$(wrong).s": (GCD.replace("call gcd", "nop"), "wrong-output"),
        "claims_a_fault.s": ("main: li a0, 139\nret", "wrong-output"),
        "copies.s": ('.include "-good one.s"', "error"),
        "crashes.s": ("lw a0, 0(zero)", "fault"),
        "floods.s": (flood(), "fault"),
        "loops.s": (SPIN, "step-limit"),
        "parks.s": ("end: j end", "parked"),
    }
    for name, (source, _) in submissions.items():
        save(tmp_path, source, name)
    result = execute("env", f"RV32DBG={RV32DBG}", EXAMPLES / "grade", tmp_path,
                     save(tmp_path, "12\n18\n", "input"), save(tmp_path, "6\n", "expected"),
                     tmp_path / "results")
    assert (result.returncode, result.stderr) == (0, "")
    assert dict(line.split("\t") for line in result.stdout.splitlines()) == {
        name: verdict for name, (_, verdict) in submissions.items()}
