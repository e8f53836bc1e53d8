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

/* Sets a region of the memory protection unit. The address must be a multiple of the size. */
typedef enum { FMSOPT_NO_ACCESS = 0, FMSOPT_READ_ONLY = 6 } fmsopt_access;
void fmsopt_protect(uint32_t region, uintptr_t address, uint32_t size_log2, fmsopt_access access);

int main(void);

#endif
