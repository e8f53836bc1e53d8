#include "print.h"

/* Divides by ten in 16-bit pieces: a 32-bit processor would call a helper for all 64 at once. */
static uint32_t take_digit(uint64_t *value) {
    const uint32_t high = (uint32_t)(*value >> 32);
    const uint32_t middle = (high % 10u) << 16 | (uint32_t)*value >> 16;
    const uint32_t low = (middle % 10u) << 16 | ((uint32_t)*value & 0xFFFFu);
    *value = (uint64_t)(high / 10u) << 32 | (middle / 10u) << 16 | low / 10u;
    return low % 10u;
}

/* `units` counts the last decimal. */
static fmsopt_digits fixed_point(bool negative, uint64_t units, uint32_t decimals) {
    char backward[sizeof(fmsopt_digits)];
    uint32_t count = 0;
    for (uint32_t place = 0; units != 0u || place <= decimals; place++) {
        if (place == decimals && place != 0u) {
            backward[count++] = '.';
        }
        backward[count++] = (char)('0' + take_digit(&units));
    }
    if (negative) {
        backward[count++] = '-';
    }
    fmsopt_digits digits = {{0}};
    for (uint32_t i = 0; i < count; i++) {
        digits.text[i] = backward[count - 1u - i];
    }
    return digits;
}

fmsopt_digits fmsopt_whole(uint64_t value) {
    return fixed_point(false, value, 0u);
}

fmsopt_digits fmsopt_seconds(uint64_t time_ns) {
    return fixed_point(false, time_ns, 9u);
}

fmsopt_digits fmsopt_degrees(int32_t angle_e7) {
    return fixed_point(angle_e7 < 0, angle_e7 < 0 ? 0u - (uint32_t)angle_e7 : (uint32_t)angle_e7,
                       7u);
}

fmsopt_digits fmsopt_hex(uint64_t value) {
    fmsopt_digits digits = {{0}};
    for (uint32_t i = 0; i < 16u; i++) {
        digits.text[i] = "0123456789abcdef"[value >> 60];
        value <<= 4;
    }
    return digits;
}

fmsopt_digits fmsopt_real(float value, uint32_t decimals) {
    const union {
        float real;
        uint32_t bits;
    } word = {value};
    /* IEEE 754: the value is significand x 2^(exponent - 150). Subnormals round to zero anyway. */
    const uint32_t exponent = word.bits >> 23 & 0xFFu;
    uint64_t units = (word.bits & 0x7FFFFFu) | 0x800000u;
    if (exponent >= 180u) {
        return (fmsopt_digits){"?"};
    }
    for (uint32_t i = 0; i < decimals; i++) {
        units *= 10u;
    }
    if (exponent >= 150u) {
        units <<= exponent - 150u;
    } else {
        const uint32_t shift = exponent > 110u ? 150u - exponent : 40u;
        const uint64_t under_half = ((uint64_t)1 << (shift - 1u)) - 1u;
        units = (units + under_half + (units >> shift & 1u)) >> shift; /* Ties go to even. */
    }
    return fixed_point(word.bits >> 31 != 0u, units, decimals);
}

void fmsopt_print(fmsopt_stream stream, const char *const *parts) {
    for (; *parts != NULL; parts++) {
        fmsopt_port_print(stream, *parts);
    }
}

static void pad(const char *text, size_t width) {
    for (; width > 1u && *text != '\0'; text++) {
        width--;
    }
    for (; width > 0u; width--) {
        fmsopt_port_print(FMSOPT_OUTPUT, " ");
    }
}

void fmsopt_print_fact(const char *key, const char *value) {
    SAY(key);
    pad(key, 20u);
    SAY(value, "\n");
}

void fmsopt_print_cell(const char *text, size_t width) {
    pad(text, width);
    SAY(text);
}
