"""The specification, written from the RISC-V ISA manual. It uses nothing from the C."""
