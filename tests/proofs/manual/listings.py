"""Every instruction of the hart, from the manual's "RV32/64G Instruction Set Listings", its
chapters on the C and B extensions, and the privileged manual."""
import z3

from ..symbolic.terms import Term
from .encodings import Compressed, Instruction, Operands

# Single and double precision differ in the fmt field, which is 00 for S and 01 for D.
FLOATING_POINT = """
    fmadd.{p}    rs3 {fmt} rs2 rs1 rm rd 1000011
    fmsub.{p}    rs3 {fmt} rs2 rs1 rm rd 1000111
    fnmsub.{p}   rs3 {fmt} rs2 rs1 rm rd 1001011
    fnmadd.{p}   rs3 {fmt} rs2 rs1 rm rd 1001111
    fadd.{p}     00000 {fmt} rs2 rs1 rm rd 1010011
    fsub.{p}     00001 {fmt} rs2 rs1 rm rd 1010011
    fmul.{p}     00010 {fmt} rs2 rs1 rm rd 1010011
    fdiv.{p}     00011 {fmt} rs2 rs1 rm rd 1010011
    fsqrt.{p}    01011 {fmt} 00000 rs1 rm rd 1010011
    fsgnj.{p}    00100 {fmt} rs2 rs1 000 rd 1010011
    fsgnjn.{p}   00100 {fmt} rs2 rs1 001 rd 1010011
    fsgnjx.{p}   00100 {fmt} rs2 rs1 010 rd 1010011
    fmin.{p}     00101 {fmt} rs2 rs1 000 rd 1010011
    fmax.{p}     00101 {fmt} rs2 rs1 001 rd 1010011
    feq.{p}      10100 {fmt} rs2 rs1 010 rd 1010011
    flt.{p}      10100 {fmt} rs2 rs1 001 rd 1010011
    fle.{p}      10100 {fmt} rs2 rs1 000 rd 1010011
    fclass.{p}   11100 {fmt} 00000 rs1 001 rd 1010011
    fcvt.w.{p}   11000 {fmt} 00000 rs1 rm rd 1010011
    fcvt.wu.{p}  11000 {fmt} 00001 rs1 rm rd 1010011
    fcvt.{p}.w   11010 {fmt} 00000 rs1 rm rd 1010011
    fcvt.{p}.wu  11010 {fmt} 00001 rs1 rm rd 1010011"""

# Shift amounts, CSR numbers, a fence's fm, pred and succ, and an atomic's aq and rl are all uimm.
LISTINGS = {
    "I": """
    lui        imm[31:12] rd 0110111
    auipc      imm[31:12] rd 0010111
    jal        imm[20|10:1|11|19:12] rd 1101111
    jalr       imm[11:0] rs1 000 rd 1100111
    beq        imm[12|10:5] rs2 rs1 000 imm[4:1|11] 1100011
    bne        imm[12|10:5] rs2 rs1 001 imm[4:1|11] 1100011
    blt        imm[12|10:5] rs2 rs1 100 imm[4:1|11] 1100011
    bge        imm[12|10:5] rs2 rs1 101 imm[4:1|11] 1100011
    bltu       imm[12|10:5] rs2 rs1 110 imm[4:1|11] 1100011
    bgeu       imm[12|10:5] rs2 rs1 111 imm[4:1|11] 1100011
    lb         imm[11:0] rs1 000 rd 0000011
    lh         imm[11:0] rs1 001 rd 0000011
    lw         imm[11:0] rs1 010 rd 0000011
    lbu        imm[11:0] rs1 100 rd 0000011
    lhu        imm[11:0] rs1 101 rd 0000011
    sb         imm[11:5] rs2 rs1 000 imm[4:0] 0100011
    sh         imm[11:5] rs2 rs1 001 imm[4:0] 0100011
    sw         imm[11:5] rs2 rs1 010 imm[4:0] 0100011
    addi       imm[11:0] rs1 000 rd 0010011
    slti       imm[11:0] rs1 010 rd 0010011
    sltiu      imm[11:0] rs1 011 rd 0010011
    xori       imm[11:0] rs1 100 rd 0010011
    ori        imm[11:0] rs1 110 rd 0010011
    andi       imm[11:0] rs1 111 rd 0010011
    slli       0000000 uimm[4:0] rs1 001 rd 0010011
    srli       0000000 uimm[4:0] rs1 101 rd 0010011
    srai       0100000 uimm[4:0] rs1 101 rd 0010011
    add        0000000 rs2 rs1 000 rd 0110011
    sub        0100000 rs2 rs1 000 rd 0110011
    sll        0000000 rs2 rs1 001 rd 0110011
    slt        0000000 rs2 rs1 010 rd 0110011
    sltu       0000000 rs2 rs1 011 rd 0110011
    xor        0000000 rs2 rs1 100 rd 0110011
    srl        0000000 rs2 rs1 101 rd 0110011
    sra        0100000 rs2 rs1 101 rd 0110011
    or         0000000 rs2 rs1 110 rd 0110011
    and        0000000 rs2 rs1 111 rd 0110011
    fence      uimm[11:0] rs1 000 rd 0001111
    ecall      000000000000 00000 000 00000 1110011
    ebreak     000000000001 00000 000 00000 1110011""",
    "Zifencei": """
    fence.i    uimm[11:0] rs1 001 rd 0001111""",
    "Zicsr": """
    csrrw      uimm[11:0] rs1 001 rd 1110011
    csrrs      uimm[11:0] rs1 010 rd 1110011
    csrrc      uimm[11:0] rs1 011 rd 1110011
    csrrwi     uimm[11:0] rs1 101 rd 1110011
    csrrsi     uimm[11:0] rs1 110 rd 1110011
    csrrci     uimm[11:0] rs1 111 rd 1110011
    mret       0011000 00010 00000 000 00000 1110011
    wfi        0001000 00101 00000 000 00000 1110011""",
    "M": """
    mul        0000001 rs2 rs1 000 rd 0110011
    mulh       0000001 rs2 rs1 001 rd 0110011
    mulhsu     0000001 rs2 rs1 010 rd 0110011
    mulhu      0000001 rs2 rs1 011 rd 0110011
    div        0000001 rs2 rs1 100 rd 0110011
    divu       0000001 rs2 rs1 101 rd 0110011
    rem        0000001 rs2 rs1 110 rd 0110011
    remu       0000001 rs2 rs1 111 rd 0110011""",
    "A": """
    lr.w       00010 uimm[1:0] 00000 rs1 010 rd 0101111
    sc.w       00011 uimm[1:0] rs2 rs1 010 rd 0101111
    amoswap.w  00001 uimm[1:0] rs2 rs1 010 rd 0101111
    amoadd.w   00000 uimm[1:0] rs2 rs1 010 rd 0101111
    amoxor.w   00100 uimm[1:0] rs2 rs1 010 rd 0101111
    amoand.w   01100 uimm[1:0] rs2 rs1 010 rd 0101111
    amoor.w    01000 uimm[1:0] rs2 rs1 010 rd 0101111
    amomin.w   10000 uimm[1:0] rs2 rs1 010 rd 0101111
    amomax.w   10100 uimm[1:0] rs2 rs1 010 rd 0101111
    amominu.w  11000 uimm[1:0] rs2 rs1 010 rd 0101111
    amomaxu.w  11100 uimm[1:0] rs2 rs1 010 rd 0101111""",
    "F": FLOATING_POINT.format(p="s", fmt="00") + """
    flw        imm[11:0] rs1 010 rd 0000111
    fsw        imm[11:5] rs2 rs1 010 imm[4:0] 0100111
    fmv.x.w    1110000 00000 rs1 000 rd 1010011
    fmv.w.x    1111000 00000 rs1 000 rd 1010011""",
    "D": FLOATING_POINT.format(p="d", fmt="01") + """
    fld        imm[11:0] rs1 011 rd 0000111
    fsd        imm[11:5] rs2 rs1 011 imm[4:0] 0100111
    fcvt.s.d   0100000 00001 rs1 rm rd 1010011
    fcvt.d.s   0100001 00000 rs1 rm rd 1010011""",
    "Zba": """
    sh1add     0010000 rs2 rs1 010 rd 0110011
    sh2add     0010000 rs2 rs1 100 rd 0110011
    sh3add     0010000 rs2 rs1 110 rd 0110011""",
    "Zbb": """
    andn       0100000 rs2 rs1 111 rd 0110011
    orn        0100000 rs2 rs1 110 rd 0110011
    xnor       0100000 rs2 rs1 100 rd 0110011
    clz        0110000 00000 rs1 001 rd 0010011
    ctz        0110000 00001 rs1 001 rd 0010011
    cpop       0110000 00010 rs1 001 rd 0010011
    max        0000101 rs2 rs1 110 rd 0110011
    maxu       0000101 rs2 rs1 111 rd 0110011
    min        0000101 rs2 rs1 100 rd 0110011
    minu       0000101 rs2 rs1 101 rd 0110011
    sext.b     0110000 00100 rs1 001 rd 0010011
    sext.h     0110000 00101 rs1 001 rd 0010011
    zext.h     0000100 00000 rs1 100 rd 0110011
    rol        0110000 rs2 rs1 001 rd 0110011
    ror        0110000 rs2 rs1 101 rd 0110011
    rori       0110000 uimm[4:0] rs1 101 rd 0010011
    orc.b      001010000111 rs1 101 rd 0010011
    rev8       011010011000 rs1 101 rd 0010011""",
    "Zbs": """
    bclr       0100100 rs2 rs1 001 rd 0110011
    bclri      0100100 uimm[4:0] rs1 001 rd 0010011
    bext       0100100 rs2 rs1 101 rd 0110011
    bexti      0100100 uimm[4:0] rs1 101 rd 0010011
    binv       0110100 rs2 rs1 001 rd 0110011
    binvi      0110100 uimm[4:0] rs1 001 rd 0010011
    bset       0010100 rs2 rs1 001 rd 0110011
    bseti      0010100 uimm[4:0] rs1 001 rd 0010011""",
}

INSTRUCTIONS = {name: Instruction(name, listing, extension)
                for extension, lines in LISTINGS.items()
                for name, listing in (line.split(None, 1) for line in lines.strip().splitlines())}


def nonzero_imm(operands: Operands) -> Term:
    return operands["imm"] != 0


# HINTs run as their base form. On RV32, shifts with shamt[5] set are not instructions.
COMPRESSED = [
    Compressed("c.addi4spn", "000 uimm[5:4|9:6|2|3] rd' 00", "addi", "rs1=x2", nonzero_imm),
    Compressed("c.fld", "001 uimm[5:3] rs1' uimm[7:6] rd' 00", "fld"),
    Compressed("c.lw", "010 uimm[5:3] rs1' uimm[2|6] rd' 00", "lw"),
    Compressed("c.flw", "011 uimm[5:3] rs1' uimm[2|6] rd' 00", "flw"),
    Compressed("c.fsd", "101 uimm[5:3] rs1' uimm[7:6] rs2' 00", "fsd"),
    Compressed("c.sw", "110 uimm[5:3] rs1' uimm[2|6] rs2' 00", "sw"),
    Compressed("c.fsw", "111 uimm[5:3] rs1' uimm[2|6] rs2' 00", "fsw"),
    Compressed("c.addi", "000 imm[5] rd imm[4:0] 01", "addi", "rs1=rd"),
    Compressed("c.jal", "001 imm[11|4|9:8|10|6|7|3:1|5] 01", "jal", "rd=x1"),
    Compressed("c.li", "010 imm[5] rd imm[4:0] 01", "addi", "rs1=x0"),
    Compressed("c.addi16sp", "011 imm[9] 00010 imm[4|6|8:7|5] 01", "addi", "rd=x2 rs1=x2",
               nonzero_imm),
    Compressed("c.lui", "011 imm[17] rd imm[16:12] 01", "lui", "",
               lambda operands: z3.And(nonzero_imm(operands), operands["rd"] != 2)),
    Compressed("c.srli", "100 0 00 rd' uimm[4:0] 01", "srli", "rs1=rd"),
    Compressed("c.srai", "100 0 01 rd' uimm[4:0] 01", "srai", "rs1=rd"),
    Compressed("c.andi", "100 imm[5] 10 rd' imm[4:0] 01", "andi", "rs1=rd"),
    Compressed("c.sub", "100 0 11 rd' 00 rs2' 01", "sub", "rs1=rd"),
    Compressed("c.xor", "100 0 11 rd' 01 rs2' 01", "xor", "rs1=rd"),
    Compressed("c.or", "100 0 11 rd' 10 rs2' 01", "or", "rs1=rd"),
    Compressed("c.and", "100 0 11 rd' 11 rs2' 01", "and", "rs1=rd"),
    Compressed("c.j", "101 imm[11|4|9:8|10|6|7|3:1|5] 01", "jal", "rd=x0"),
    Compressed("c.beqz", "110 imm[8|4:3] rs1' imm[7:6|2:1|5] 01", "beq", "rs2=x0"),
    Compressed("c.bnez", "111 imm[8|4:3] rs1' imm[7:6|2:1|5] 01", "bne", "rs2=x0"),
    Compressed("c.slli", "000 0 rd uimm[4:0] 10", "slli", "rs1=rd"),
    Compressed("c.fldsp", "001 uimm[5] rd uimm[4:3|8:6] 10", "fld", "rs1=x2"),
    Compressed("c.lwsp", "010 uimm[5] rd uimm[4:2|7:6] 10", "lw", "rs1=x2",
               lambda operands: operands["rd"] != 0),
    Compressed("c.flwsp", "011 uimm[5] rd uimm[4:2|7:6] 10", "flw", "rs1=x2"),
    Compressed("c.jr", "100 0 rs1 00000 10", "jalr", "rd=x0",
               lambda operands: operands["rs1"] != 0),
    Compressed("c.mv", "100 0 rd rs2 10", "add", "rs1=x0", lambda operands: operands["rs2"] != 0),
    Compressed("c.ebreak", "100 1 00000 00000 10", "ebreak"),
    Compressed("c.jalr", "100 1 rs1 00000 10", "jalr", "rd=x1",
               lambda operands: operands["rs1"] != 0),
    Compressed("c.add", "100 1 rd rs2 10", "add", "rs1=rd", lambda operands: operands["rs2"] != 0),
    Compressed("c.fsdsp", "101 uimm[5:3|8:6] rs2 10", "fsd", "rs1=x2"),
    Compressed("c.swsp", "110 uimm[5:2|7:6] rs2 10", "sw", "rs1=x2"),
    Compressed("c.fswsp", "111 uimm[5:2|7:6] rs2 10", "fsw", "rs1=x2"),
]
