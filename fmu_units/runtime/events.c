#include "events.h"

#include "assertions.h"
#include "numbers.h"
#include "relations.h"

enum { SPARE_ROUNDS = 1000 }; /* beyond one for each discrete variable */

/* Finds each sampler's first tick after `time`. */
static bool schedule_ticks(Simulation *simulation, double time) {
    const Model *model = simulation->model;
    const double *v = simulation->state->v;
    double *next_ticks = state_next_ticks(simulation->state, model);
    for (int i = 0; i < model->sampler_count; i++) {
        const Sampler *sampler = &model->samplers[i];
        double start = v[sampler->start], interval = v[sampler->interval];
        if (!(interval > 4 * state_time_slack(simulation->state)))
            return simulation_fail(simulation,
                                   "the interval of %s is %g s. It must be positive, and long "
                                   "enough to tell one sample time from the next.",
                                   sampler->label, interval);
        double count = floor((time - start) / interval);
        double tick = count > 0 ? start + count * interval : start;
        next_ticks[i] = tick > time ? tick : start + (larger(0, count) + 1) * interval;
    }
    return true;
}

static bool schedule_time_events(Simulation *simulation) {
    const Model *model = simulation->model;
    State *state = simulation->state;
    if (!schedule_ticks(simulation, state->v[SLOT_TIME] + state_time_slack(state))) return false;
    double next = INFINITY;
    for (int i = 0; i < model->sampler_count; i++)
        next = smaller(next, state_next_ticks(state, model)[i]);
    for (int i = 0; i < model->relation_count; i++) {
        const Relation *relation = &model->relations[i];
        if (relation_is_timed(relation) && state->v[relation->held] == 0)
            next = smaller(next, state->v[relation->operand]);
    }
    state->next_time_event = next;
    return true;
}

static bool raise_ticks(Simulation *simulation) {
    const Model *model = simulation->model;
    State *state = simulation->state;
    bool any = false;
    for (int i = 0; i < model->sampler_count; i++) {
        double now = state->v[SLOT_TIME];
        if (state_next_ticks(state, model)[i] > now + state_time_slack(state)) continue;
        state->v[model->samplers[i].tick] = 1;
        any = true;
        log_message(&simulation->logger, LOG_EVENTS, "at t = %g s: %s ticks", now,
                    model->samplers[i].label);
    }
    return any;
}

/* Returns a slot that differed from its `pre`, or -1. */
static int remember(double *v, const Memory *memories, int count) {
    int changed = -1;
    for (int i = 0; i < count; i++) {
        double now = v[memories[i].slot], before = v[memories[i].pre];
        bool differs = now != before && !(is_nan(now) && is_nan(before));
        if (differs && changed < 0) changed = memories[i].slot;
        v[memories[i].pre] = now;
    }
    return changed;
}

/* Returns a slot that calls for another round, or -1. */
static int close_round(Simulation *simulation) {
    const Model *model = simulation->model;
    double *v = simulation->state->v;
    int restless = -1;
    for (int i = 0; i < model->sampler_count; i++) {
        if (v[model->samplers[i].tick] != 0) restless = model->samplers[i].tick;
        v[model->samplers[i].tick] = 0;
    }
    for (int i = 0; i < model->reinit_count; i++) {
        const Reinit *reinit = &model->reinits[i];
        if (v[reinit->active] == 0) continue;
        v[reinit->state] = v[reinit->value];
        restless = reinit->state;
        simulation->state->last_reinit = v[SLOT_TIME];
    }
    remember(v, model->continuous, model->continuous_count);
    int changed = remember(v, model->discrete, model->discrete_count);
    return changed >= 0 ? changed : restless;
}

static bool run_event(Simulation *simulation, bool evaluated) {
    const Model *model = simulation->model;
    remember(simulation->state->v, model->continuous, model->continuous_count);
    if (raise_ticks(simulation)) evaluated = false;
    for (int round = 0;; round++) {
        /* Round-off in an iterated operand can turn a relation anew in every round. */
        if (!relations_settle(simulation, evaluated, round)) return false;
        if (!assertions_check(simulation)) return false;
        int restless = close_round(simulation);
        if (restless < 0) return schedule_time_events(simulation);
        if (round == SPARE_ROUNDS + model->discrete_count)
            return simulation_fail(simulation,
                                   "the event does not end: %s keeps changing. Look for discrete "
                                   "equations that undo each other.",
                                   slot_name(model, restless));
        evaluated = false;
    }
}

void events_take_up_changes(Simulation *simulation) {
    const Model *model = simulation->model;
    State *state = simulation->state;
    const double *derivatives = state_input_derivatives(state, model);
    for (int i = 0; i < model->input_count; i++)
        state->v[model->first_input_rate + i] = derivatives[MAX_INPUT_ORDER * i];
    if (state->parameters_set) model->parameters(state->v, NULL, simulation->work);
    state->values_set = state->parameters_set = state->ramp_ended = false;
}

bool events_solve_initial(Simulation *simulation) {
    const Model *model = simulation->model;
    simulation->state->parameters_set = true;
    events_take_up_changes(simulation);
    for (int i = 0; i < model->relation_count; i++)
        simulation->state->v[model->relations[i].held] = 0;
    return relations_settle(simulation, false, 0);
}

bool events_start(Simulation *simulation) {
    double *v = simulation->state->v;
    if (!events_solve_initial(simulation) || !assertions_check(simulation)) return false;
    close_round(simulation);
    v[SLOT_INITIAL] = 0;
    double just_before = nextafter(v[SLOT_TIME] - state_time_slack(simulation->state), -INFINITY);
    simulation->state->values_set = true;
    return schedule_ticks(simulation, just_before);
}

bool events_apply_changes(Simulation *simulation) {
    events_take_up_changes(simulation);
    return run_event(simulation, false);
}

bool events_handle(Simulation *simulation) { return run_event(simulation, true); }
