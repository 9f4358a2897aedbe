#include "memo.h"

#include <stdint.h>

#include "numbers.h"

/* Arguments count as the same only bit for bit, which tells 0 from -0 and knows a NaN again. */
static inline uint64_t bits_of(const double *value) {
    uint64_t bits;
    memcpy(&bits, value, sizeof bits);
    return bits;
}

void memo_call(SharedFunction *function, double *arguments, int argument_count, double *results,
               int result_count, double *memo) {
    const uint64_t mixer = UINT64_C(0x9e3779b97f4a7c15), owner = (uintptr_t)function;
    uint64_t hash = owner * mixer;
    for (int i = 0; i < argument_count; i++)
        hash = (hash ^ hash >> 32 ^ bits_of(&arguments[i])) * mixer;
    double *entry = memo + (hash >> (64 - MEMO_BITS)) * MEMO_ENTRY_SIZE;
    double *kept_arguments = entry + 1, *kept_results = kept_arguments + argument_count;

    uint64_t difference = bits_of(entry) ^ owner;
    for (int i = 0; i < argument_count; i++)
        difference |= bits_of(&kept_arguments[i]) ^ bits_of(&arguments[i]);
    if (difference == 0) {
        copy_doubles(results, kept_results, result_count);
        return;
    }
    function(arguments, results, memo); /* it may use this very entry for a call of its own */
    memcpy(entry, &owner, sizeof owner);
    for (int i = 0; i < argument_count; i++) kept_arguments[i] = arguments[i];
    copy_doubles(kept_results, results, result_count);
}
