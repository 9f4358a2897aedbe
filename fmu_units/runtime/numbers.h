/* Small helpers for the inner loops, where libm's fmin and fmax would be calls. */
#ifndef STEAMCOSIM_NUMBERS_H
#define STEAMCOSIM_NUMBERS_H

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

/* Both give `a` if `b` is NaN. */
static inline double larger(double a, double b) { return b > a ? b : a; }
static inline double smaller(double a, double b) { return b < a ? b : a; }

static inline bool is_finite(double value) { return fabs(value) <= DBL_MAX; }
static inline bool is_nan(double value) { return value != value; }

static inline void copy_doubles(double *to, const double *from, int count) {
    memcpy(to, from, (size_t)count * sizeof *to);
}

static inline void clear_doubles(double *values, int count) {
    memset(values, 0, (size_t)count * sizeof *values);
}

/* Zero times a number is zero only if that is finite. Four sums with no branch run side by side. */
static inline bool all_finite(const double *values, int count) {
    double sums[4] = {0};
    int i = 0;
    for (; i + 4 <= count; i += 4)
        for (int lane = 0; lane < 4; lane++) sums[lane] += 0 * values[i + lane];
    for (; i < count; i++) sums[0] += 0 * values[i];
    return sums[0] + sums[1] + sums[2] + sums[3] == 0;
}

static inline void drop_non_finite(double *values, int count) {
    for (int i = 0; i < count; i++)
        if (!is_finite(values[i])) values[i] = 0;
}

#endif
