"""The rows of the product's instruction tables, so that a new row is tested with no more work."""
import re
from collections import namedtuple

from harness.tools import ROOT

Format = namedtuple("Format", "name rd rs1 rs2 rs3 immediate rounds syntax")
Row = namedtuple("Row", "id function mnemonic pattern format extension role size help")
Compressed = namedtuple("Compressed",
                        "id mnemonic mask pattern base rd rs1 rs2 immediate nonzero syntax")
Csr = namedtuple("Csr", "id name number extension help")


def read(file, macro, kind):
    text = (ROOT / "core" / "isa" / file).read_text()
    return [kind(*(cell.strip('"') for cell in re.findall(r'"[^"]*"|\w+', line)))
            for line in re.findall(rf"^{macro}\((.*)\)$", text, re.M)]


FORMATS = {format.name: format for format in read("formats.def", "FORMAT", Format)}
ROWS = {row.id: row._replace(format=FORMATS[row.format])
        for row in read("instructions.def", "INSN", Row)}
COMPRESSED = read("compressed.def", "COMPRESSED", Compressed)
CSR_NAMES = {row.name for row in read("csrs.def", "CSR", Csr)}
