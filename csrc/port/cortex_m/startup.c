/* From reset to main on a Cortex-M4F or M7. Registers are those of the Armv7-M architecture. */
#include "board.h"

#define CPACR REGISTER(0xE000ED88u)
#define FPU_FULL_ACCESS (0xFu << 20)

#define MPU_CONTROL REGISTER(0xE000ED94u)
#define MPU_BASE REGISTER(0xE000ED9Cu)
#define MPU_ATTRIBUTES REGISTER(0xE000EDA0u)
#define SELECT_REGION 0x10u
#define ENABLE_AS_NORMAL_MEMORY (1u << 17 | 1u)
#define ENABLE_OVER_DEFAULT_MAP 5u

/* From link.ld. */
extern uint32_t fmsopt_stack_start[], fmsopt_stack_end[], fmsopt_bss_start[], fmsopt_bss_end[];
extern uint32_t fmsopt_data_start[], fmsopt_data_end[], fmsopt_data_source[];

static uint32_t bytes_between(const volatile uint32_t *start, const uint32_t *end) {
    return (uint32_t)((uintptr_t)end - (uintptr_t)start);
}

/* The fault may be an overflow of the stack, so this starts a new one. */
__attribute__((naked)) static void fault(void) {
    __asm__("ldr r0, =fmsopt_stack_end\n"
            "mov sp, r0\n"
            "movs r0, %0\n"
            "b fmsopt_board_exit" ::"i"(FMSOPT_EXIT_FAULT));
}

/* No interrupt is ever enabled, so the table ends with the faults. */
__attribute__((section(".vectors"), used)) static const struct {
    uint32_t *stack;
    void (*handlers[6])(void);
} vectors = {fmsopt_stack_end, {fmsopt_reset, fault, fault, fault, fault, fault}};

void fmsopt_reset(void) {
    CPACR |= FPU_FULL_ACCESS;
    /* A zero FPSCR rounds to nearest and keeps subnormals, as the core requires. */
    __asm__ volatile("dsb\n isb\n vmsr fpscr, %0" ::"r"(0) : "memory");

    uint32_t *in_use;
    __asm__ volatile("mov %0, sp" : "=r"(in_use));
    for (volatile uint32_t *word = fmsopt_stack_start; word < in_use; word++) {
        *word = FMSOPT_PAINT;
    }
    for (uint32_t i = 0; i < bytes_between(fmsopt_data_start, fmsopt_data_end) / 4u; i++) {
        fmsopt_data_start[i] = fmsopt_data_source[i];
    }
    for (uint32_t i = 0; i < bytes_between(fmsopt_bss_start, fmsopt_bss_end) / 4u; i++) {
        fmsopt_bss_start[i] = 0u;
    }
    fmsopt_board_start();
    fmsopt_board_exit(main());
}

uint32_t fmsopt_stack_used_bytes(void) {
    const volatile uint32_t *word = fmsopt_stack_start;
    while (*word == FMSOPT_PAINT) {
        word++;
    }
    return bytes_between(word, fmsopt_stack_end);
}

uint32_t fmsopt_static_bytes(void) {
    return bytes_between(fmsopt_data_start, fmsopt_bss_end);
}

void fmsopt_protect(uint32_t region, uintptr_t address, uint32_t size_log2, fmsopt_access access) {
    MPU_BASE = (uint32_t)address | SELECT_REGION | region;
    MPU_ATTRIBUTES = (uint32_t)access << 24 | (size_log2 - 1u) << 1 | ENABLE_AS_NORMAL_MEMORY;
    MPU_CONTROL = ENABLE_OVER_DEFAULT_MAP;
    __asm__ volatile("dsb\n isb" ::: "memory");
}
