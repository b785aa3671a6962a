"""The C under proof, as functions from terms to terms."""
from functools import cached_property
from pathlib import Path as FilePath
from typing import Hashable

import z3

from .manual.listings import LISTINGS
from .manual.state import State
from .symbolic import terms
from .symbolic.clang import compile_module
from .symbolic.executor import Executor
from .symbolic.memory import Array, Hazard
from .symbolic.paths import Path
from .symbolic.terms import Term
from .symbolic.values import Bytes, Piece, Value, as_bytes, cut, join, overwrite, pointer_to, \
    unwritten

ROOT = FilePath(__file__).resolve().parents[2]
SOURCES = ["core/isa/codec.c", "core/isa/compressed.c", "core/isa/table.c", "core/hart/step.c",
           "core/hart/csr.c", "core/hart/trap.c"]

# clang emits an inline function only if something refers to it.
INLINE_FUNCTIONS = """read_x write_x read_pc write_pc read_ms write_ms read_byte write_byte
    read_half write_half read_word write_word get_opcode get_funct3 get_funct7 get_rd get_rs1
    get_rs2 get_rs3 pattern_mask""".split()

# The members that theorems name. Whatever else a hart holds is named by its offset.
MEMBERS = {
    "hart": """extensions trap_misaligned steps ms.stopped ms.cause ms.pc ms.value csr.privilege
        csr.mstatus csr.msip csr.frm csr.fflags csr.mtvec csr.mepc csr.mcause csr.mtval
        csr.instret_offset reserved reserved_address pc""".split(),
    "insn": "op rd rs1 rs2 rs3 rm length imm bits".split(),
    "model_status": "stopped cause pc value".split(),
    "access": "address size kind".split(),
    "isa_row": "mnemonic pattern format".split(),
}
ARRAYS = [Array("x", 5, 4), Array("f", 5, 8), Array("memory", 32, 1)]
EXTENSIONS = [*LISTINGS, "C", "E"]

HART = ("hart",)
Record = dict[str, Term]


def facts() -> list[str]:
    """The constant expressions that the compiler is asked for."""
    found = ["OP_COUNT", "OP_ILLEGAL", "ACCESS_READ", "ACCESS_WRITE"]
    found += [f"EXT_{name.upper()}" for name in EXTENSIONS]
    found += [f"offsetof(struct hart, {array.name})" for array in ARRAYS]
    for struct, members in MEMBERS.items():
        found.append(f"sizeof(struct {struct})")
        for member in members:
            found += [f"offsetof(struct {struct}, {member})",
                      f"sizeof(((struct {struct} *)0)->{member})"]
    return found


class Subject:
    def __init__(self, root: FilePath = ROOT):
        self.module = compile_module("\n".join([
            *(f'#include "{source}"' for source in SOURCES),
            f"const void *const referred_to[] = {{{', '.join(INLINE_FUNCTIONS)}}};",
            *(f"const uint64_t fact_{n} = {fact};" for n, fact in enumerate(facts()))]), root)
        self.facts: dict[str, int] = {fact: join(self.module.constant(f"@fact_{n}"))
                                      for n, fact in enumerate(facts())}
        self.arrays: dict[tuple[Hashable, int], Array] = {
            (HART, self.offset_of(array)): array for array in ARRAYS}

    def offset_of(self, array: Array) -> int:
        return self.facts[f"offsetof(struct hart, {array.name})"]

    def size(self, struct: str) -> int:
        return self.facts[f"sizeof(struct {struct})"]

    def layout(self, struct: str) -> dict[str, tuple[int, int]]:
        """The offset and size of each member."""
        return {member: (self.facts[f"offsetof(struct {struct}, {member})"],
                         self.facts[f"sizeof(((struct {struct} *)0)->{member})"])
                for member in MEMBERS[struct]}

    @cached_property
    def scalars(self) -> dict[str, tuple[int, int]]:
        """The same for every byte of a hart that is not in one of its arrays."""
        named = self.layout("hart")
        taken = [*named.values(), *((offset, array.element_size << array.index_width)
                                    for (_, offset), array in self.arrays.items())]
        return {**named, **{f"hart+{offset}": (offset, 4)
                            for offset in range(0, self.size("hart"), 4)
                            if not any(start <= offset < start + size for start, size in taken)}}

    @cached_property
    def any_state(self) -> State:
        return {**{name: z3.BitVec(name, 8 * size) for name, (_, size) in self.scalars.items()},
                **{array.name: z3.Array(array.name, z3.BitVecSort(array.index_width),
                                        z3.BitVecSort(8 * array.element_size)) for array in ARRAYS}}

    @cached_property
    def has(self) -> dict[str, Term]:
        """Whether any_state has each extension."""
        return {name: self.any_state["extensions"] & self.facts[f"EXT_{name.upper()}"] != 0
                for name in EXTENSIONS}

    @cached_property
    def rows(self) -> list[Record]:
        table, size = self.module.constant("@isa_rows"), self.size("isa_row")
        return [{name: join(cut(table, op * size + offset, length))
                 for name, (offset, length) in self.layout("isa_row").items()}
                for op in range(self.facts["OP_COUNT"])]

    @cached_property
    def ops(self) -> dict[str, int]:
        """The number that the C gives to each mnemonic."""
        texts = [self.module.constant(row["mnemonic"].targets[0][1].block)[0] for row in self.rows]
        return {text.value.to_bytes(text.size - 1, "little").decode(): op
                for op, text in enumerate(texts)}

    def pack(self, struct: str, record: Record) -> Bytes:
        return pack(self.layout(struct), self.size(struct), record)

    def by_value(self, struct: str, record: Record) -> list[Value]:
        """A structure of 16 bytes as arguments: one array on AArch64, and two words elsewhere."""
        data = self.pack(struct, record)
        head = self.module.function("@isa_encode").parameters
        return [data] if len(head) == 1 else [cut(data, 0, 8), cut(data, 8, 8)]

    @cached_property
    def decoder(self) -> "Formula":
        run, fetched = Run(self), z3.BitVec("any word", 32)
        insn = run.unpack("insn", run.call("isa_decode", fetched))
        return Formula(fetched, insn, run.hazards)

    @cached_property
    def expander(self) -> "Formula":
        run, half = Run(self), z3.BitVec("any halfword", 16)
        return Formula(half, {"word": run.term(32, "isa_expand", half)}, run.hazards)


def pack(layout: dict[str, tuple[int, int]], size: int, record: Record) -> Bytes:
    data = unwritten(size)
    for name, (offset, length) in layout.items():
        if name in record:
            data = overwrite(data, offset, (Piece(record[name], length),))
    return data


class Formula:
    """A function of one argument that has been executed once, for any value of it."""

    def __init__(self, argument: Term, results: Record, hazards: list[Hazard]):
        self.argument, self.results, self.hazards = argument, results, hazards
        self.joined = z3.simplify(z3.Concat(z3.BitVecVal(0, 1), *results.values()))

    def __call__(self, value: Term) -> Record:
        joined = z3.simplify(z3.substitute(self.joined, (self.argument, value)))
        results, low = {}, 0
        for name, result in reversed(self.results.items()):
            results[name] = z3.Extract(low + result.size() - 1, low, joined)
            low += result.size()
        return results


class Run:
    """Calls of C functions, one after the other, on one hart."""

    hart = pointer_to(HART)

    def __init__(self, subject: Subject, state: State | None = None):
        self.subject = subject
        self.executor = Executor(subject.module, subject.arrays)
        self.hazards = self.executor.hazards
        self.path = Path((), {})
        if state:
            self.path.memory = {HART: pack(subject.scalars, subject.size("hart"), state),
                                **{array: state[array.name] for array in ARRAYS}}

    def call(self, function: str, *arguments: Value) -> Value:
        return self.executor.call(self.path, function, list(arguments))

    def term(self, width: int, function: str, *arguments: Value) -> Term:
        return terms.lift(self.executor.use(self.path, self.call(function, *arguments)), width)

    def members(self, layout: dict[str, tuple[int, int]], data: Bytes) -> Record:
        return {name: terms.lift(self.executor.use(self.path, cut(data, offset, size)), 8 * size)
                for name, (offset, size) in layout.items()}

    def unpack(self, struct: str, value: Value) -> Record:
        return self.members(self.subject.layout(struct), as_bytes(value, self.subject.size(struct)))

    def state(self) -> State:
        return {**self.members(self.subject.scalars, self.path.memory[HART]),
                **{array.name: self.path.memory[array] for array in ARRAYS}}
