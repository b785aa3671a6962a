.include "x.s"
.import lib/../y.s
#define N 3
.incbin "z", 1, 2
nop
