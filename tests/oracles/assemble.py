"""Generated source, built by GNU as and ld."""
from harness.tools import BARE, BUILD, cross_compile


def assemble(name, text, isa, *flags):
    """The source stays under the build, to be read when a test fails."""
    source = BUILD / "oracles" / f"{name}.s"
    source.parent.mkdir(exist_ok=True)
    source.write_text(text)
    return cross_compile(source, *BARE, "-g0", *flags, march=isa)
