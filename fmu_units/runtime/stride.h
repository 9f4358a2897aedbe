/* A stride is an internal step past the communication point, whose dense output then serves the
 * points within it. It suits a host that sets nothing and steps only to read results. */
#ifndef STEAMCOSIM_STRIDE_H
#define STEAMCOSIM_STRIDE_H

#include <math.h>

#include "search.h"

typedef struct {
    Simulation *simulation;
    Rosenbrock *method;
    Search *search;
    double *slots; /* as they were, in case a move has to be undone */
} Strider;

void strider_create(Strider *strider, Rosenbrock *method, Search *search);

/* Tries for a stride from the present point to `least_end` or beyond. The point stays as it is. */
void strider_plan(Strider *strider, double least_end);

/* Evaluates the simulation along the stride, at `time` or at the stride's end if that is sooner.
 * False if there is no stride, or something is due by then: an ordinary step must find that. */
bool strider_move(Strider *strider, double time);

static inline bool stride_is_open(const State *state) {
    return state->v[SLOT_TIME] < state->stride.clear_until;
}

static inline void stride_close(State *state) { state->stride.clear_until = -INFINITY; }

#endif
