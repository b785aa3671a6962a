# Finds the store that corrupts `balance` in corrupt.c, with nobody at the keyboard:
#     scripts/debug -- -batch -x scripts/examples/find_store.gdb
set confirm off
break report
continue
if balance == 100
  echo balance is intact\n
  quit 0
end
watch balance
reverse-continue
backtrace
quit 1
