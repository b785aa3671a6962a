# Usage: rv32dbg debug sum.s -- -x lesson.gdb
# Types the commands of README.md for you, and leaves you at the prompt.
set trace-commands on

stepi 3
info registers a0 t0 t1
monitor explain
stepi
print $a0
break 10 if $t0 == 5
continue
print $a0
monitor explain
