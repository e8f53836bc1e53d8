/* Both MPS2 boards. To try a smaller part, put -Wl,--defsym=ram_bytes=16K before -T. */
ENTRY(fmsopt_reset)

MEMORY
{
    FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 4M
    RAM (rw)   : ORIGIN = 0x20000000, LENGTH = 4M
}

SECTIONS
{
    .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) } > FLASH
    .ARM.exidx : { *(.ARM.exidx*) } > FLASH

    /* The stack comes first, so that an overflow runs out of RAM and not into data. */
    .stack (NOLOAD) : {
        fmsopt_stack_start = .;
        . += DEFINED(stack_bytes) ? stack_bytes : 4K;
        . = ALIGN(8);
        fmsopt_stack_end = .;
    } > RAM
    .data : ALIGN(4) {
        fmsopt_data_start = .;
        *(.data*)
        . = ALIGN(4);
        fmsopt_data_end = .;
    } > RAM AT > FLASH
    fmsopt_data_source = LOADADDR(.data);
    .bss (NOLOAD) : {
        fmsopt_bss_start = .;
        *(.bss*) *(COMMON)
        . = ALIGN(4);
        fmsopt_bss_end = .;
    } > RAM AT > RAM
    .noinit (NOLOAD) : { *(.noinit*) fmsopt_ram_end = .; } > RAM
}

ASSERT(fmsopt_ram_end - ORIGIN(RAM) <= (DEFINED(ram_bytes) ? ram_bytes : LENGTH(RAM)),
       "the stack, the data and the workspace do not fit in ram_bytes")
