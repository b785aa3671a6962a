# Usage: rv32dbg debug grades.elf -- -x lesson.gdb
# Types the commands of README.md for you, and leaves you at the prompt.
set trace-commands on

break grades.c:24
continue
print exam
watch exam.pass_mark
reverse-continue
backtrace
up
print student
down
monitor explain
print mark / 10
print &exam.bands[mark / 10]
print &exam.pass_mark
