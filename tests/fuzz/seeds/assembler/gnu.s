.macro m a:req, b=2, c:vararg
.ifc \a,x; .exitm; .elseif \b > 1; .byte \b, \@; .else; m x; .endif
.endm
.irp r, a0, a1; 1: auipc \r, %pcrel_hi(d+4); lw \r, %pcrel_lo(1b)(\r); .endr
.option rvc
.rept 2; beqz a0, 2f; c.addi a0, 1; .endr
.balign 8
.space 300
2: amoadd.w.aq a0, a1, (a2); fadd.s fa0, fa1, fa2, rtz; fence rw, w
.section .mine, "aw", @progbits
d: m y, 3
.uleb128 2b - 1b
.org 32, 1
.fill 2, 4, ~(1 << 3) / n
n = 3
