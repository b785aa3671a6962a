"""From C to a module, with no optimiser in between that could exploit undefined behaviour."""
import shutil
import subprocess
from pathlib import Path

from .ir import Module

# IR does not tell a signed shift from an unsigned one, so clang is asked to spell out C's rules.
FLAGS = ("-std=gnu11", "-O0", "-Xclang", "-disable-llvm-passes", "-fno-discard-value-names",
         "-fsanitize=shift", "-fsanitize-trap=shift", "-S", "-emit-llvm")


def compile_module(source: str, include: Path) -> Module:
    clang = shutil.which("clang-14") or "clang"
    result = subprocess.run([clang, *FLAGS, f"-I{include}", "-x", "c", "-", "-o", "-"],
                            input=source, stdout=subprocess.PIPE, text=True, check=True,
                            cwd=include)
    return Module(result.stdout)
