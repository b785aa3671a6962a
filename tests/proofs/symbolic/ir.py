"""Reads the text of an LLVM module. A function or constant is parsed when it is first used."""
import re
from dataclasses import dataclass, field
from typing import Callable, Optional, TypeVar

from .terms import OPERATIONS, Unmodelled
from .values import Bytes, Piece, Value, as_bytes, moved, pointer_to, unwritten

TOKEN = re.compile(r'c"[^"]*"|<\{|\}>|[%@#!]?[-\w.$]+|\S')
CASTS = ("zext", "sext", "trunc", "bitcast")
# Words that may stand before an argument or a function's type, and do not bear on its value.
ATTRIBUTES = ("noundef", "zeroext", "signext", "noalias", "dso_local", "internal", "private",
              "unnamed_addr", "hidden")
Item = TypeVar("Item")


@dataclass(frozen=True)
class Type:
    """Laid out with natural alignment, as on every 64-bit Linux."""
    size: int
    alignment: int
    width: int = 0  # in bits, for an integer
    element: Optional["Type"] = None
    length: int = 0
    fields: tuple[tuple[int, "Type"], ...] = ()  # with their offsets

    def member(self, index: int) -> tuple[int, "Type"]:
        """The offset and type of a field or an element."""
        if not self.element:
            return self.fields[index]
        if index >= self.length:
            raise Unmodelled("a constant index out of bounds")
        return index * self.element.size, self.element


POINTER = Type(8, 8)
VOID = Type(0, 1)


@dataclass
class Instruction:
    opcode: str
    result: str = ""
    type: Type = VOID  # of the result, or what is stored, allocated or indexed
    operands: list[Value] = field(default_factory=list)  # a str names a register
    types: list[Type] = field(default_factory=list)  # of the operands
    labels: list[str] = field(default_factory=list)
    words: tuple[str, ...] = ()  # flags, a predicate or a callee


@dataclass
class Function:
    parameters: list[str]
    blocks: dict[str, list[Instruction]]


def structure(members: list[Type], packed: bool) -> Type:
    fields, size = [], 0
    for member in members:
        size += 0 if packed else -size % member.alignment
        fields.append((size, member))
        size += member.size
    alignment = 1 if packed else max(member.alignment for member in members)
    return Type(size + -size % alignment, alignment, fields=tuple(fields))


class Parser:
    """The tokens of one line."""

    def __init__(self, module: "Module", line: str):
        self.module, self.line = module, line
        self.tokens: list[str] = ["", *reversed(TOKEN.findall(line))]

    def unmodelled(self) -> Unmodelled:
        return Unmodelled(f"'{self.tokens[-1]}' in: {self.line.strip()}")

    def accept(self, *choices: str) -> str:
        return self.tokens.pop() if self.tokens[-1] in choices else ""

    def expect(self, *tokens: str) -> None:
        for token in tokens:
            if not self.accept(token):
                raise self.unmodelled()

    def items(self, item: Callable[[], Item], closing: str) -> list[Item]:
        found = []
        while not self.accept(closing):
            found.append(item())
            self.accept(",")
        return found

    def skip_attributes(self) -> None:
        while word := self.accept("align", *ATTRIBUTES):
            if word == "align":
                self.tokens.pop()

    def type(self) -> Type:
        self.skip_attributes()
        token = self.tokens[-1]
        if token == "[":
            self.expect("[")
            length = int(self.tokens.pop())
            self.expect("x")
            element = self.type()
            self.expect("]")
            found = Type(length * element.size, element.alignment, element=element, length=length)
        elif self.accept("{", "<{"):
            found = structure(self.items(self.type, "}" if token == "{" else "}>"), token == "<{")
        else:
            found = self.module.named_type(self.tokens.pop())
        while self.accept("*"):
            found = POINTER
        return found

    def typed_operand(self) -> tuple[Type, Value]:
        kind = self.type()
        self.skip_attributes()
        return kind, self.operand(kind)

    def operand(self, kind: Type) -> Value:
        token = self.tokens.pop()
        if token[0] == "%":
            return token
        if token[0] == "@":
            return pointer_to(token)
        if token.lstrip("-").isdigit():
            return int(token) % (1 << kind.width)
        if token in ("true", "false"):
            return int(token == "true")
        if token in ("bitcast", "getelementptr"):
            return self.constant_address(token)
        return self.aggregate(token, kind)

    def constant_address(self, opcode: str) -> Value:
        self.accept("inbounds")
        self.expect("(")
        if opcode == "bitcast":
            address = self.typed_operand()[1]
            self.expect("to")
            self.items(self.type, ")")
            return address
        kind = self.type()
        self.expect(",")
        address, first, *indices = (value for _, value in self.items(self.typed_operand, ")"))
        if first:
            raise self.unmodelled()
        for index in indices:
            offset, kind = kind.member(index)
            address = moved(address, offset)
        return address

    def aggregate(self, token: str, kind: Type) -> Bytes:
        if token == "zeroinitializer":
            return (Piece(0, kind.size),)
        if token == "undef":
            return unwritten(kind.size)
        if token.startswith('c"'):
            text = re.sub(r"\\(\\|..)", lambda m: "\\" if m[1] == "\\" else chr(int(m[1], 16)),
                          token[2:-1])
            return (Piece(int.from_bytes(text.encode("latin-1"), "little"), kind.size),)
        closing = {"[": "]", "{": "}", "<{": "}>"}.get(token)
        if not closing:
            raise Unmodelled(f"the constant {token}")
        pieces: list[Piece] = []
        end = 0
        for index, (member, value) in enumerate(self.items(self.typed_operand, closing)):
            offset = kind.fields[index][0] if kind.fields else end
            pieces += unwritten(offset - end) + as_bytes(value, member.size)
            end = offset + member.size
        return tuple(piece for piece in (*pieces, *unwritten(kind.size - end)) if piece.size)

    def add_operand(self, out: Instruction, kind: Optional[Type] = None) -> None:
        kind, operand = (kind, self.operand(kind)) if kind else self.typed_operand()
        out.types.append(kind)
        out.operands.append(operand)

    def instruction(self) -> Instruction:
        result = self.tokens.pop() if self.tokens[-2] == "=" else ""
        self.accept("=")
        out = Instruction(self.tokens.pop(), result)
        if out.opcode in OPERATIONS or out.opcode == "icmp":
            self.arithmetic(out)
        elif out.opcode in ("br", "switch", "phi", "ret", "unreachable"):
            self.control(out)
        else:
            self.other(out)
        self.accept(",")
        if self.tokens[-1] not in ("", "align") and self.tokens[-1][0] not in "!#":
            raise self.unmodelled()
        return out

    def arithmetic(self, out: Instruction) -> None:
        while word := self.accept("nsw", "nuw", "exact", *OPERATIONS):
            out.words += (word,)
        self.add_operand(out)
        self.expect(",")
        self.add_operand(out, out.types[0])

    def control(self, out: Instruction) -> None:
        if out.opcode == "phi":
            out.type = self.type()
            while self.accept("["):
                self.add_operand(out, out.type)
                self.expect(",")
                out.labels.append(self.tokens.pop())
                self.expect("]")
                self.accept(",")
        elif out.opcode != "unreachable" and not self.accept("void"):
            while self.tokens[-1] and self.tokens[-1][0] != "!":
                if self.accept("label"):
                    out.labels.append(self.tokens.pop())
                else:
                    self.add_operand(out)
                self.accept(",", "[")
                self.accept("]")

    def other(self, out: Instruction) -> None:
        if out.opcode in CASTS:
            self.add_operand(out)
            self.expect("to")
            out.type = self.type()
        elif out.opcode == "call":
            out.type = self.type()
            out.words = (self.tokens.pop(),)
            self.expect("(")
            self.items(lambda: self.add_operand(out), ")")
        elif out.opcode == "extractvalue":
            self.add_operand(out)
            self.expect(",")
            out.operands.append(int(self.tokens.pop()))
        elif out.opcode in ("alloca", "load", "getelementptr", "store", "select"):
            self.accept("inbounds")
            self.accept("nuw")  # implied by the check that an index is in bounds
            if out.opcode in ("store", "select"):
                self.add_operand(out)
            else:
                out.type = self.type()
            while self.accept(",") and self.tokens[-1] != "align" and self.tokens[-1][0] != "!":
                self.add_operand(out)
        else:
            raise Unmodelled(f"the instruction {self.line.strip()}")


class Module:
    def __init__(self, text: str):
        self.lines = dict(re.findall(r"^([%@][\w.]+) = (.*)$", text, re.M))
        self.bodies = {match[1]: (match[2], match[3]) for match in re.finditer(
            r"^define [^@\n]*(@\w+)\(([^\n]*)\{\n((?:[^}\n][^\n]*\n|\n)*)\}", text, re.M)}
        self.types = {"ptr": POINTER, "void": VOID}
        self.constants: dict[str, Bytes] = {}
        self.functions: dict[str, Function] = {}

    def named_type(self, name: str) -> Type:
        if name not in self.types:
            if name in ("i1", "i8", "i16", "i32", "i64"):
                size = (int(name[1:]) + 7) // 8
                self.types[name] = Type(size, size, width=int(name[1:]))
            elif name in self.lines:
                self.types[name] = Parser(self, self.lines[name].removeprefix("type")).type()
            else:
                raise Unmodelled(f"the type {name}")
        return self.types[name]

    def constant(self, name: str) -> Bytes:
        if name not in self.constants:
            parser = Parser(self, self.lines[name])
            parser.skip_attributes()
            parser.expect("constant")
            kind, value = parser.typed_operand()
            self.constants[name] = as_bytes(value, kind.size)
        return self.constants[name]

    def function(self, name: str) -> Function:
        if name not in self.functions:
            if name not in self.bodies:
                raise Unmodelled(f"a call of {name}")
            self.functions[name] = self.parse_function(*self.bodies[name])
        return self.functions[name]

    def parse_function(self, head: str, body: str) -> Function:
        parser = Parser(self, head)
        parameters = [name for _, name in parser.items(parser.typed_operand, ")")]
        blocks: dict[str, list[Instruction]] = {}
        block: list[Instruction] = []
        for line in re.sub(r"\n    |\n  (?=\])", " ", body).splitlines():  # a switch spans lines
            if line.startswith(" "):
                block.append(Parser(self, line).instruction())
            elif line:
                block = blocks["%" + line.split(":")[0]] = []
        return Function(parameters, blocks)
