.globl main
main: addi sp, sp, -16; sw ra, 12(sp); mv fp, sp; call f; jal t0, g; lw ra, 12(sp); ret
g: jr a0
case: bnez a0, g; jr t0
.comm shared, 8, 4
.globl f
.weak w
.file 1 "f.c"
.type f, @function
f: .cfi_startproc
.loc 1 2 3 is_stmt 0
.cfi_def_cfa_offset 16; .cfi_offset ra, -4; .cfi_remember_state
auipc a0, %got_pcrel_hi(w)
.cfi_restore_state
tail main
.cfi_endproc
.size f, . - f
.section .debug_info; .4byte .debug_line
.section .debug_line
.comm shared, 16
