/* Code and data on pages of their own, at the start of the virt board's RAM. */
ENTRY(_start)
PHDRS { text PT_LOAD; data PT_LOAD; tls PT_TLS; }
SECTIONS {
    . = 0x80000000;
    .text : { *(.text.start) *(.text .text.*) *(.rodata .rodata.*) } :text
    . = ALIGN(0x1000);
    .tdata : { __tls_base = .; *(.tdata .tdata.*) } :data :tls
    .tbss : { *(.tbss .tbss.*) } :data :tls
    . += 0x100;
    .data : {
        *(.data .data.*)
        __global_pointer$ = . + 0x800;
        *(.srodata .srodata.* .sdata .sdata.*)
    } :data
    .bss : {
        *(.sbss .sbss.* .bss .bss.* COMMON)
        __heap_start = ALIGN(16);
        . = __heap_start + 0x400000;
        __heap_end = .;
        . += 0x100000;
        __stack = .;
    } :data
}
