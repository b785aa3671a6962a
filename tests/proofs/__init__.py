"""Proofs about the C of core/isa and core/hart. See docs/proofs.md."""
