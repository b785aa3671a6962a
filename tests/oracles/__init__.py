"""The product against other implementations of RISC-V."""
