/* Between the Cortex-M start-up code, the board and main. */
#ifndef FMSOPT_BOARD_H
#define FMSOPT_BOARD_H

#include <stdint.h>

#define REGISTER(address) (*(volatile uint32_t *)(address))

/* Unused memory holds this word, so that use leaves a mark. */
#define FMSOPT_PAINT 0xA5C3E187u

#define FMSOPT_EXIT_FAULT 70

/* The board's: before main, and after main or a fault. */
void fmsopt_board_start(void);
_Noreturn void fmsopt_board_exit(int status);

/* The start-up code's. */
_Noreturn void fmsopt_reset(void);
uint32_t fmsopt_stack_used_bytes(void); /* The high-water mark since reset. */
uint32_t fmsopt_static_bytes(void);     /* .data and .bss. */

int main(void);

#endif
