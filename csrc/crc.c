/* CRC-32 as in IEEE 802.3 and zlib. */
#include "check.h"

/* A CRC is linear, so a byte's remainder is the XOR of the remainders of its bits. */
#define BIT(byte, bit, remainder) (((byte) >> (bit)&1u) * (remainder))
#define BYTE(n)                                                                                    \
    (BIT(n, 0, 0x77073096u) ^ BIT(n, 1, 0xEE0E612Cu) ^ BIT(n, 2, 0x076DC419u) ^                    \
     BIT(n, 3, 0x0EDB8832u) ^ BIT(n, 4, 0x1DB71064u) ^ BIT(n, 5, 0x3B6E20C8u) ^                    \
     BIT(n, 6, 0x76DC4190u) ^ BIT(n, 7, 0xEDB88320u))
#define BYTES_4(n) BYTE(n), BYTE((n) + 1u), BYTE((n) + 2u), BYTE((n) + 3u)
#define BYTES_16(n) BYTES_4(n), BYTES_4((n) + 4u), BYTES_4((n) + 8u), BYTES_4((n) + 12u)
#define BYTES_64(n) BYTES_16(n), BYTES_16((n) + 16u), BYTES_16((n) + 32u), BYTES_16((n) + 48u)

static const uint32_t remainders[256] = {BYTES_64(0u), BYTES_64(64u), BYTES_64(128u),
                                         BYTES_64(192u)};

uint32_t fmsopt_crc32(const uint8_t *data, size_t bytes) {
    uint32_t crc = 0xFFFFFFFFu;
    for (size_t i = 0; i < bytes; i++) {
        crc = remainders[(crc ^ data[i]) & 0xFFu] ^ crc >> 8;
    }
    return ~crc;
}
