# Usage: rv32dbg debug greet.s -- -x lesson.gdb
# Types the commands of README.md for you, and leaves you at the prompt.
set trace-commands on

continue
monitor trail 3
reverse-stepi 3
x/xw $sp + 12
x/s $sp + 12
x/s $sp
monitor last-write $sp+12
watch -location {char[4]} ($sp + 12)
reverse-continue
print $a0 - (int) $sp
