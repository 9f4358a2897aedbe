/* The master's inner loop: the arithmetic of a step, and set, step and get of FMI 2.0 units.
   It decides nothing. layout.py mirrors these structures and says what each field means. */
#ifndef KERNEL_H
#define KERNEL_H

#include <stdbool.h>

#include "fmi2FunctionTypes.h"

#ifdef _WIN32
#define EXPORT __declspec(dllexport)
#else
#define EXPORT __attribute__((visibility("default")))
#endif

typedef struct {
    double end, rise;
} Line;

typedef struct {
    Line line, guess, best;
    double last, value, slope, curve, secant;
    double scale, peak_share, miss_share, rise_share, error;
    double total, last_total, sent, gross_sent;
    bool smooth, totalled, rated, iterated, undamped, guessed, blind, unsettled;
    bool may_stair, flat, last_flat, stair;
} Slot;

typedef struct {
    Line given;
    double lag;
    size_t copied;
    bool is_copy, carried, waiting, bent;
    Line due;
    double gain, constant, bias, anchor;
    double owed, repayment_time, delivered, gross_delivered;
    double misfit;
} Channel;

typedef struct {
    double factor;
    size_t slot;
} Link;

typedef struct {
    double value, slope, since;
    size_t slot;
} Ramp;

typedef struct {
    Slot *slots;
    Channel *channels;
    const Link *links;
    const size_t *first_links;
    const Ramp *ramps;
    size_t slot_count, channel_count, ramp_count;
    double time, size, span, share, tolerance, least_stair;
    bool has_flows, bending;
} Board;

typedef struct {
    void (*get)(void);
    double value;
    fmi2ValueReference reference;
    int call;
} Level;

typedef struct {
    size_t first_channel, channel_count, first_slot, slot_count, number_count, rate_count;
    double *numbers, *rates, *inputs;
    fmi2Component instance;
    const fmi2ValueReference *input_references, *number_references, *rate_references;
    const fmi2Integer *first_orders, *second_orders;
    fmi2SetRealTYPE *set_values;
    fmi2SetRealInputDerivativesTYPE *set_derivatives;
    fmi2DoStepTYPE *do_step;
    fmi2GetRealTYPE *get_values;
    fmi2GetRealOutputDerivativesTYPE *get_derivatives;
    fmi2GetFMUstateTYPE *get_state;
    fmi2SetFMUstateTYPE *set_state;
    fmi2FMUstate *state;
    const Level *levels;
    size_t level_count;
    double knee;
    int outcome, failed_call, status, warned_call;
    bool can_retry, keeps_past, interpolates, bends;
} Unit;

typedef struct {
    size_t first_unit, unit_count;
    double goal;
    bool is_cycle, is_hidden;
} Group;

typedef struct {
    Unit **units;
    const Group *groups;
    size_t group_count;
    Group trailing;
    size_t done, stepped, exceeded, largest_slot;
    double largest, largest_time, shortest, longest;
    bool needs_guesses, is_open;
} Course;

enum { FAILED = 1, WARNED = 2, NOT_FINITE = 4, STAIR = 8 };
enum { AS_IT_IS, SAVE, RESTORE };
enum {
    GET_STATE, SET_STATE, SET_VALUES, SET_RATES, SET_CURVATURES,
    FIRST_PIECE, DO_STEP, GET_VALUES, GET_RATES, GET_INTEGER, GET_BOOLEAN
};

EXPORT void board_open(Board *board, double time, double size, double span, bool bending);
EXPORT void board_due(Board *board, size_t first_channel, size_t count);
EXPORT double board_gap(Board *board, size_t first_channel, size_t count);
EXPORT int board_post(Board *board, const Unit *unit);
EXPORT void board_judge(Board *board);
EXPORT void board_close(Board *board, bool informative);
EXPORT void board_keep(Board *board);
void board_move_on(Board *board, double time, double size, double span);
void board_feed(Board *board, const Unit *unit);
double board_accept(Board *board, size_t *worst);

EXPORT int unit_step(Board *board, Unit *unit, int beginning, bool feed);
bool unit_has_kept_its_levels(Unit *unit);

EXPORT bool course_try(Board *board, Course *course, double end);
EXPORT bool course_finish(Board *board, Course *course, double end);
EXPORT void course_stride(Board *board, Course *course, const double *ends, size_t count);

#endif
