# Usage: rv32dbg debug port.s -- -x lesson.gdb
# Types the commands of README.md for you, and leaves you at the prompt.
set trace-commands on

x/8xb &packet
x/4cb (char *) &packet + 8
print/x 8080
x/4xh &packet
x/2xw &packet
next
monitor explain
set var {char[2]} ($t0 + 2) = {0x90, 0x1f}
continue
