"""A symbolic executor for the unoptimised, loop-free LLVM IR that clang emits."""
