# Usage: rv32dbg debug factorial.s -- -x lesson.gdb
# Types the commands of README.md for you, and leaves you at the prompt.
set trace-commands on

break done
continue
backtrace
x/16aw $sp
delete 1
finish
info registers a0 s0
