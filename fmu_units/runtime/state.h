/* All that a simulation's future depends on, in one flat block without pointers. */
#ifndef STEAMCOSIM_STATE_H
#define STEAMCOSIM_STATE_H

#include <stddef.h>
#include <stdint.h>

#include "model.h"

/* Raise it whenever the layout or the meaning of a State changes. */
enum { STATE_FORMAT = 3 };

enum { MAX_INPUT_ORDER = 3, CUBIC_TERMS = 4 };

#define DEFAULT_TOLERANCE 1e-7

typedef enum {
    MODE_INSTANTIATED,
    MODE_INITIALIZING,
    MODE_STEPPING,
    MODE_STEP_FAILED,
    MODE_EVENT,
    MODE_CONTINUOUS,
    MODE_TERMINATED,
    MODE_ERROR,
    MODE_COUNT
} Mode;

/* The recent past of one relation, which tells round-off from chattering. */
typedef struct {
    double size;      /* the operand's largest distance from the threshold so far, or more */
    double excursion; /* the same since the last crossing */
    double overshoot; /* and the same at that crossing */
    double band;      /* while positive, the operand must pass the threshold by this much */
    double last_crossing;
    double haste;    /* how many crossings in a row came too soon */
    double reviewed; /* the operand at the end of the last step */
    double scale;    /* of its event indicators, which must not move between events; or 0 */
} History;

/* The internal step that reaches past the present time, if any. See stride.h. */
typedef struct {
    double start, end;
    double clear_until; /* nothing was found due up to here */
    double size;        /* the proposal for the next one */
} Stride;

typedef struct {
    int32_t mode;
    int32_t values_set;     /* the computed slots have yet to follow something that was set */
    int32_t parameters_set; /* and so have the calculated parameters */
    int32_t ramp_ended;     /* the input rates in v are still those of the last step */
    int32_t just_crossed;   /* the last internal step ended at a state event */
    int32_t terminating;    /* the model has called terminate() */
    int32_t is_exchange;    /* the host integrates; this and the next three are for that case */
    int32_t is_sound;       /* so was the last evaluation in continuous-time mode */
    int32_t event_owed;     /* something discrete was set in that mode */
    int32_t is_gauged;
    double completed_time; /* where the host's last step ended */
    double tolerance, start_time, stop_time;
    double step_size;    /* our integrator's proposal or the host's longest step; 0 at first */
    double look_spacing; /* how closely the relations must be looked at within a step */
    double next_time_event, last_reinit;
    Stride stride;
    double v[]; /* the slots, followed by the arrays below */
} State;

/* Orders 1 to MAX_INPUT_ORDER for each input in turn. */
static inline double *state_input_derivatives(State *state, const Model *model) {
    return state->v + model->slot_count;
}

static inline double *state_next_ticks(State *state, const Model *model) {
    return state_input_derivatives(state, model) + MAX_INPUT_ORDER * model->input_count;
}

/* For each assertion, whether its present failure has been logged. */
static inline double *state_reported(State *state, const Model *model) {
    return state_next_ticks(state, model) + model->sampler_count;
}

/* The stride's dense output, as Rosenbrock has it. */
static inline double *state_cubic(State *state, const Model *model) {
    return state_reported(state, model) + model->assertion_count;
}

static inline int state_cubic_size(const Model *model) {
    return model->takes_strides ? CUBIC_TERMS * model->pattern.size : 0;
}

static inline History *state_histories(State *state, const Model *model) {
    return (History *)(state_cubic(state, model) + state_cubic_size(model));
}

size_t state_size(const Model *model);
/* It keeps `is_exchange`. */
void state_reset(State *state, const Model *model);

/* Two times this close to the present are the same instant, but for rounding. */
double state_time_slack(const State *state);

#endif
