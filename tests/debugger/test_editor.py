"""GDB/MI, driven as VS Code's C/C++ extension drives it for the launch.json in the manual."""
import json
import re
import shlex
import shutil

from harness.dialogue import Child
from harness.subjects import tour
from harness.tools import GUESTS, ROOT, RV32DBG, tool


class Mi(Child):
    def __call__(self, command):
        """The result record of a command, which must succeed."""
        self.type(f"7{command}\n")
        record = self.output.until(r"(?m)^7\^.*\n").rpartition("7^")[2]
        assert not record.startswith("error"), f"{command}: {record}"
        return record

    def stop(self):
        return self.output.until(r"\*stopped.*\n")

    def run(self, command):
        self(command)
        return self.stop()


def documented_configuration(folder):
    text = re.search(r"```json\n(.*?)```", (ROOT / "docs" / "editors.md").read_text(), re.S)[1]
    return json.loads(text.replace("${workspaceFolder}", str(folder)))["configurations"][0]


def launch(mi, config, address):
    for command in ("-gdb-set mi-async on", "-list-features",
                    *(setup["text"] for setup in config["setupCommands"]),
                    "-gdb-set auto-solib-add on", "-gdb-set stop-on-solib-events 1",
                    f"-environment-cd {config['cwd']}",
                    f"-file-exec-and-symbols {config['program']}",
                    '-interpreter-exec console "show architecture"'):
        mi(command)
    assert mi(f"-target-select remote {address}").startswith("connected")
    mi.output.unread = ""
    assert config["stopAtEntry"]
    mi("-break-insert -f main")
    assert 'func="main"' in mi.run("-exec-continue")


def work(mi):
    source = GUESTS / "debugger" / "tour.c"
    line = source.read_text().splitlines().index("    return x + 1;") + 1
    mi(f"-break-insert -f {source}:{line}")
    assert f'line="{line}"' in mi.run("-exec-continue")
    assert 'state="stopped"' in mi("-thread-info")
    assert re.findall(r'func="(\w+)"', mi("-stack-list-frames 0 1000")) == \
        ["leaf", "middle", "outer", "main"]
    assert 'name="x",arg="1",value="8"' in mi("-stack-list-variables --all-values")
    assert '"mstatus"' in mi("-data-list-register-names")
    assert "rror" not in mi("-data-list-register-values x")
    assert 'contents="08000000"' in mi("-data-read-memory-bytes &table[8] 4")
    assert 'return-value="9"' in mi.run("-exec-finish")
    assert "end-stepping-range" in mi.run("-exec-next")
    assert "end-stepping-range" in mi.run("-exec-step")
    mi("-break-watch table[8]")
    mi.run("-exec-continue --reverse")
    assert 'value={old="8",new="0"}' in mi.run("-exec-continue --reverse")

    mi("-break-delete")
    mi("-var-create flag * forever")
    mi("-var-assign flag 1")
    mi("-exec-continue")
    mi.output.until(r'@"spinning\\n"')
    assert 'signal-name="SIGINT"' in mi.run("-exec-interrupt")
    mi('-interpreter-exec console "kill"')
    mi("-gdb-exit")


def test_the_documented_launch_configuration(engine, tmp_path):
    config = documented_configuration(tmp_path)
    shutil.copy(tour(), config["program"])
    port = config["miDebuggerServerAddress"].rpartition(":")[2]
    arguments = shlex.split(config["debugServerArgs"].replace(f"--port {port}", "--port 0"))
    assert config["debugServerPath"].endswith(RV32DBG.name) and config["filterStderr"]
    gdb = tool(config["miDebuggerPath"].rpartition("/")[2])
    with Child([RV32DBG, *arguments, "--engine", engine], apart=True) as server, \
            Mi([gdb, "-nx", "--interpreter=mi"]) as mi:
        server.errors.until(config["serverStarted"])
        launch(mi, config, server.errors.until("\n").strip())
        work(mi)
        assert server.wait() == 0
