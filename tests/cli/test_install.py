"""The installed product, used from outside the checkout."""
import os
import re
import shutil

import pytest

from harness.tools import BUILD, ROOT, execute, tool

OUTSIDE = ROOT / "tests/cli/outside"
OUTPUT = "a0 = 12\nno instruction at 4\n"


def succeed(program, *arguments, **keywords):
    result = execute(tool(program), *arguments, timeout=240, **keywords)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    succeed("cmake", "--install", BUILD, "--prefix", folder)
    return folder


def test_find_package(prefix, tmp_path):
    succeed("cmake", "-S", OUTSIDE, "-B", tmp_path, "-GNinja", f"-DCMAKE_PREFIX_PATH={prefix}")
    succeed("cmake", "--build", tmp_path)
    assert succeed(tmp_path / "outside") == OUTPUT


def test_pkg_config(prefix, tmp_path):
    folder = next(prefix.rglob("rv32dbg.pc")).parent
    environment = {**os.environ, "PKG_CONFIG_PATH": folder, "LD_LIBRARY_PATH": folder.parent}
    flags = succeed("pkg-config", "--cflags", "--libs", "rv32dbg", env=environment).split()
    succeed("cc", "-std=c99", "-pedantic", "-Wall", "-Werror", OUTSIDE / "outside.c", *flags,
            "-o", tmp_path / "outside")
    assert succeed(tmp_path / "outside", env=environment) == OUTPUT
    assert (OUTSIDE / "outside.c").read_text() in (ROOT / "docs/library.md").read_text()


def test_the_library_exports_its_header_and_nothing_else(prefix):
    (header,) = (prefix / "include").iterdir()
    declared = set(re.findall(r"\b(rv32dbg_\w+)\(", header.read_text()))
    listing = succeed("nm", "-D", "--defined-only", next(prefix.rglob("librv32dbg.so")))
    assert {line.split()[-1] for line in listing.splitlines()} == declared
    assert "rv32dbg_step" in declared
    succeed("clang", "-x", "c++", "-fsyntax-only", "-Wall", "-Werror", header)


def test_the_deb_debugs_a_program(tmp_path):
    succeed("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path, cwd=tmp_path)
    (package,) = tmp_path.glob("rv32dbg_*.deb")
    assert "libdw1" in succeed("dpkg-deb", "--field", package, "Depends")
    succeed("dpkg-deb", "--extract", package, tmp_path / "root")
    usr = tmp_path / "root/usr"
    assert "MIT License" in (usr / "share/doc/rv32dbg/copyright").read_text()
    assert (usr / "share/man/man1/rv32dbg.1").exists()
    assert (usr / "share/bash-completion/completions/rv32dbg").exists()
    shutil.copy(ROOT / "scripts/examples/gcd.s", tmp_path)
    session = succeed(usr / "bin/rv32dbg", "debug", "gcd.s", "--", "-nx", "-batch",
                      "-ex", "print ((int (*)()) &gcd)(12, 18)", cwd=tmp_path)
    assert "$1 = 6" in session
