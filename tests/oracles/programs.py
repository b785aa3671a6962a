"""Seeded random programs, as source for GNU as. Each logs the registers that it has changed after
every few instructions, and at the end writes the log, all registers and its data to stdout."""
import random

from .table import COMPRESSED, ROWS

LOG = "x3"  # the one register that the random instructions leave alone
DATA_SIZE, POOL_SIZE = 1024, 256
PASSES = 100  # enough for the code to turn hot and be translated; each has other operands
SKIPS = ("1f", "2f")  # the targets of jumps

IMMEDIATES = {
    "I": range(-2048, 2048), "S": range(-2048, 2048), "U": range(1 << 20), "SHAMT": range(32),
    "SP_OFFSET": range(4, 1024, 4), "WORD": range(0, 128, 4), "DOUBLE": range(0, 256, 8),
    "SMALL": range(-32, 32), "UPPER": [*range(1, 32), *range(0xfffe0, 1 << 20)],
    "SP_ADJUST": [*range(-512, 0, 16), *range(16, 512, 16)],
    "LOAD_WORD": range(0, 256, 4), "STORE_WORD": range(0, 256, 4),
    "LOAD_DOUBLE": range(0, 512, 8), "STORE_DOUBLE": range(0, 512, 8),
}
INTEGER_CORNERS = [0, 1, 2, 31, 32, 0x80, 0x8000, 0xff00ff00, 0x1000001, 0x7fffffff, 0x80000000,
                   0x80000001, 0xfffffffe, 0xffffffff]
FLOAT_WIDTHS = {"s": (8, 23), "d": (11, 52)}


def rows_of(extension):
    """All but those that would trap in a user program."""
    if extension == "C":
        return [row for row in COMPRESSED if row.base != "EBREAK"]
    return [row for row in ROWS.values() if row.extension == extension
            and row.id not in ("ECALL", "EBREAK", "MRET", "WFI")]


class Program:
    def __init__(self, extension, rounds, seed):
        self.random = random.Random(f"{extension} {seed}")
        self.precisions = {"F": "s", "ZICSR": "s", "D": "sd", "C": "sd"}.get(extension, "")
        self.lines = []
        self.changed = set()
        self.logged = []  # for each word of one pass's log, what it is and the code before it
        self.rows = rows_of(extension) * rounds
        if extension != "I":
            self.rows += self.random.choices(rows_of("I"), k=len(self.rows) // 4)
        self.random.shuffle(self.rows)

    def emit(self, *lines):
        self.lines += lines

    def integer(self):
        choice = self.random.choice
        return choice([choice(INTEGER_CORNERS), self.random.getrandbits(choice([8, 32, 32]))])

    def float_bits(self, precision):
        """Zeros, subnormals, infinities, NaNs, ties, and the edges of the narrower types."""
        exponent_width, width = FLOAT_WIDTHS[precision]
        choice, bias, ones = self.random.choice, (1 << exponent_width - 1) - 1, (1 << width) - 1
        exponent = choice([0, 0, 1, 2 * bias, 2 * bias + 1, bias // 2, bias - 127, bias + 127,
                           bias - width - 1, bias + choice([30, 31, 32]),
                           *(bias + self.random.randint(-2, 4) for _ in range(6))])
        noise, shift = self.random.getrandbits(width), self.random.randrange(width)
        fraction = choice([0, 0, 1, ones, 1 << shift, ones << shift & ones, noise, noise])
        return (self.random.getrandbits(1) << exponent_width | exponent) << width | fraction

    def register(self, kind, lowest=0, among=range(32)):
        """Often one that has just been written, so that instructions depend on each other."""
        names = [f"{kind}{number}" for number in among
                 if number >= lowest and f"{kind}{number}" != LOG]
        recent = [name for name in names if name in self.changed]
        return self.random.choice(recent if recent and self.random.random() < 0.25 else names)

    def load_value(self, register, precision):
        offset = 8 * self.random.randrange(POOL_SIZE)
        if register == "x0" or register[0] == "x" and self.random.random() < 0.3:
            self.emit(f"li {register}, {self.integer():#x}")
        elif register[0] == "x":
            self.emit(f"lw {register}, pool_x + {offset}")
        else:
            pointer = self.register("x", lowest=1)
            self.emit(f"la {pointer}, pool_{precision} + {offset}",
                      f"fl{'w' if precision == 's' else 'd'} {register}, 0({pointer})")

    def immediate(self, values):
        return self.random.choice([values[0], values[-1], *self.random.choices(values, k=3)])

    def base_operands(self, row):
        shape = row.format
        kinds = dict(zip("dstr", (shape.rd, shape.rs1, shape.rs2, shape.rs3)))
        is_address = row.role == "JUMP" or row.size != "0"
        operands = {letter: self.random.randrange(32) if kind == "LITERAL" else
                    self.register(kind.lower(), lowest=letter == "s" and is_address)
                    for letter, kind in kinds.items() if kind != "NO"}
        return operands, IMMEDIATES.get(shape.immediate, [0]), shape.syntax

    def compressed_operands(self, row):
        shape = ROWS[row.base].format
        places = {"ZERO": [0], "RA": [1], "SP": [2], "HIGH3": range(8, 16), "LOW3": range(8, 16),
                  "HIGH": range(3 if row.id == "LUI" else 1, 32), "LOW": range(1, 32)}
        operands = {letter: self.register(kind.lower(), among=places[place])
                    for letter, kind, place in zip("dst", (shape.rd, shape.rs1, shape.rs2),
                                                   (row.rd, row.rs1, row.rs2)) if kind != "NO"}
        if row.rs1 == row.rd and "s" in operands:
            operands["s"] = operands["d"]
        values = range(1, 32) if row.immediate == "SHAMT" else IMMEDIATES.get(row.immediate, [0])
        return operands, values, row.syntax

    def instruction(self, row):
        """Emits it, with whatever makes its operands interesting and its addresses valid."""
        is_compressed = row in COMPRESSED
        base = ROWS[row.base] if is_compressed else row
        operands, values, syntax = (self.compressed_operands if is_compressed
                                    else self.base_operands)(row)
        imm, skip = self.immediate(values), self.random.choice(SKIPS)
        precision = "d" if base.mnemonic.endswith("d") and base.extension == "D" else "s"
        for letter in "str":
            if isinstance(operands.get(letter), str) and self.random.random() < 0.7:
                self.load_value(operands[letter], precision)
        if base.id == "JALR":
            self.emit(f"la {operands['s']}, {skip} + {self.random.randrange(2) - imm}")
        elif base.size != "0":
            offset = self.random.randrange(0, DATA_SIZE - 8, 4 if base.extension == "A" else 1)
            self.emit(f"la {operands['s']}, data + {offset - imm}")
        rounding = self.random.choice(["rne", "rtz", "rdn", "rup", "rmm", *["dyn"] * 5])
        words = {**operands, "i": imm, "h": imm, "u": imm, "p": skip, "m": f",{rounding}", "e": "",
                 "f": "rw,w", "c": self.random.choice(["fflags", "frm", "fcsr"])}
        text = f"{row.mnemonic} " + "".join(str(words.get(letter, letter)) for letter in syntax)
        if base.id == "SC_W" and self.random.random() < 0.7:
            self.emit(f"lr.w x0, ({operands['s']})")
            if self.random.random() < 0.3:
                self.emit(f"sc.w x0, x0, ({operands['s']})")  # uses the reservation up
        self.emit(*([".option rvc", text, ".option norvc"] if is_compressed else [text]))
        if isinstance(operands.get("d"), str):
            self.changed.add(operands["d"])
        self.follow_up(base)

    def follow_up(self, row):
        register = self.register("x", lowest=1)
        if row.id == "LR_W":
            # QEMU's sc.w compares values, so it fails where it need not once a store came between.
            self.emit(f"la {register}, spare", f"sc.w {register}, x0, ({register})")
        elif row.extension == "ZICSR":
            self.emit(f"frcsr {register}", f"fsrmi {self.random.randrange(5)}")
        elif row.extension in "FD" and self.random.random() < 0.7:
            self.emit(f"fsflags {register}, x0")
            if self.random.random() < 0.2:
                self.emit(f"fsrmi {self.random.choice([0, 0, 0, 1, 2, 3, 4])}")
        else:
            return
        self.changed.add(register)

    def log(self, registers, code):
        words = []
        for register in registers:
            store = "sw" if register[0] == "x" else "fsd" if "d" in self.precisions else "fsw"
            self.emit(f"{store} {register}, {4 * len(words)}({LOG})")
            words += [f"{register} after:\n{code}"] * (2 if store == "fsd" else 1)
        self.emit(f"addi {LOG}, {LOG}, {4 * len(words)}")
        return words

    def group(self, rows):
        start, self.changed = len(self.lines), set()
        for row in rows:
            self.instruction(row)
        self.emit("1: addi x9, x9, 1", "2:")
        self.logged += self.log(sorted(self.changed | {"x9"}), "\n".join(self.lines[start:]))

    def next_pass(self):
        """Moves every value of the pools down by one place, and goes round again."""
        self.emit("la x5, pool_x", "la x6, data - 8", "1: lw x1, 8(x5)", "sw x1, 0(x5)",
                  "addi x5, x5, 4", "bne x5, x6, 1b")
        self.emit(f"la x1, log + {4 * PASSES * len(self.logged)}", f"beq x1, {LOG}, 1f", "j again",
                  "1:")

    def pools(self):
        for kind in "x" + self.precisions:
            self.emit(f"pool_{kind}:",
                      *(f".quad {self.integer() if kind == 'x' else self.float_bits(kind):#x}"
                        for _ in range(POOL_SIZE + PASSES)))

    def source(self):
        """The text of the program. Also sets `words`, which says what each word of output is."""
        registers = [name for kind in "xf"[:1 + bool(self.precisions)] for number in range(32)
                     if (name := f"{kind}{number}") != LOG]
        self.emit(".option norvc", ".option norelax", ".globl _start", "_start:", f"la {LOG}, log")
        for register in registers:
            self.load_value(register, self.precisions[-1:])
        self.emit("again:")
        rows = list(self.rows)
        while rows:
            self.group([rows.pop() for _ in range(min(len(rows), self.random.randint(1, 6)))])
        self.next_pass()
        self.words = ["data"] * (DATA_SIZE // 4) + self.logged * PASSES + self.log(registers, "all")
        self.emit("la a1, data", "1: li a0, 1", f"sub a2, {LOG}, a1", "li a7, 64", "ecall",
                  "add a1, a1, a0", f"bne a1, {LOG}, 1b", "li a0, 0", "li a7, 93", "ecall",
                  ".data", ".balign 8", "spare: .quad 0")
        self.pools()
        self.emit("data:", *(f".word {self.integer():#x}" for _ in range(DATA_SIZE // 4)),
                  f"log: .zero {4 * len(self.words)}", "")
        return "\n".join(self.lines)
