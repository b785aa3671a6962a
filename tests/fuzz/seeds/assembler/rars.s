.eqv N -4
.macro twice(%r, %n)
again: addi %r %r %n
bltz %r again
.end_macro
.data 0x10010040
a: .word 0:3, a
 5 -6 'x'
.float .5e-3 2
.asciiz "s\n\u00e9"
.text
main: twice(t0, N)
lw t0, a
SW t0, a, t1
csrw t0, fcsr
