/* A model with its state, and the evaluation of its equations at one instant. */
#ifndef STEAMCOSIM_SIMULATION_H
#define STEAMCOSIM_SIMULATION_H

#include "log.h"
#include "newton.h"
#include "state.h"

typedef struct {
    const Model *model;
    State *state;
    Logger logger;
    Pool pool;
    double *work;
    Solver initial, update;
    int checked_count; /* the slots up to the last one that must not be NaN */

    /* What was wrong with the last evaluation, if anything. */
    const Stage *unsolved;
    int invalid_slot; /* -1 for none */

    bool warned;     /* a warning was logged during the present call */
    Message failure; /* why the last function that returned false did so */
} Simulation;

/* Check pool.exhausted afterwards. */
void simulation_create(Simulation *simulation, const Model *model);

/* Computes every slot for the held relations: from the initial equations while initial() holds,
 * else from the states. Returns whether the result is sound. */
bool simulation_evaluate(Simulation *simulation);

static inline bool simulation_is_sound(const Simulation *simulation) {
    return !simulation->unsolved && simulation->invalid_slot < 0;
}

/* Adds to `failure` why the last evaluation was not sound. */
void simulation_explain(Simulation *simulation);

/* Starts `failure` with the time and this text, and returns false. */
bool simulation_fail(Simulation *simulation, const char *format, ...) FORMAT_AT(2);

const char *slot_name(const Model *model, int slot);

static inline bool slot_is_among(int slot, int first, int count) {
    return slot >= first && slot < first + count;
}

/* Time, a state or a continuous input: what all else follows from between events. */
static inline bool slot_is_independent(const Model *model, int slot) {
    return slot == SLOT_TIME || slot_is_among(slot, model->first_unknown, model->state_count) ||
           slot_is_among(slot, model->first_input, model->input_count);
}

#endif
