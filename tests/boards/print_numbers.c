/* Prints each 64-bit word of its input in every form that the runner has. */
#include <stdio.h>
#include <string.h>

#include "print.h"

int main(void) {
    uint64_t word;
    while (fread(&word, sizeof word, 1, stdin) == 1) {
        const uint32_t low = (uint32_t)word;
        float real;
        memcpy(&real, &low, sizeof real);
        SAY(fmsopt_whole(word).text, " ", fmsopt_hex(word).text, " ", fmsopt_seconds(word).text,
            " ", fmsopt_degrees((int32_t)low).text, " ", fmsopt_real(real, 3u).text, "\n");
    }
    return 0;
}
