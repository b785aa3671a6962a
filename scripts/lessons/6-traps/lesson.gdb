# Usage: rv32dbg debug --machine virt ticks.s -- -x lesson.gdb
# Types the commands of README.md for you, and leaves you at the prompt.
set trace-commands on

monitor catch-traps on
continue
print $a0 + $t0
stepi
monitor explain-trap
stepi 7
monitor trail 9
