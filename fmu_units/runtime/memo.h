/* Recent results of the shared functions, such as the steam properties. A step asks for the same
 * ones many times. They are pure, so the memo changes no result and is no part of a saved state.
 *
 * It is the first MEMO_SIZE doubles of the generated code's `work`, and starts as zeros. */
#ifndef STEAMCOSIM_MEMO_H
#define STEAMCOSIM_MEMO_H

enum {
    MEMO_MAX_ARGUMENTS = 4,
    MEMO_MAX_RESULTS = 48,
    MEMO_ENTRY_SIZE = 56, /* the function, its arguments and its results, in whole cache lines */
    MEMO_BITS = 7,
    MEMO_SIZE = MEMO_ENTRY_SIZE << MEMO_BITS
};

typedef void SharedFunction(double *arguments, double *results, double *memo);

void memo_call(SharedFunction *function, double *arguments, int argument_count, double *results,
               int result_count, double *memo);

#endif
