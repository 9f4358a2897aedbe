#include "exchange.h"

#include "assertions.h"
#include "events.h"
#include "numbers.h"
#include "relations.h"

/* An indicator is zero this far past its threshold, relative to its scale. So it is not zero just
 * after its event, and the relation has surely changed where the host finds the root. */
static const double HYSTERESIS = 1e-11;
/* Until the host's steps show better, a step without events is this share of the experiment. */
static const double USUAL_STEP = 1e-4;

void exchange_create(Exchange *exchange, Simulation *simulation) {
    const Model *model = simulation->model;
    exchange->simulation = simulation;
    exchange->spare = pool_take(&simulation->pool, 1, state_size(model));
    exchange->operands = pool_doubles(&simulation->pool, model->relation_count);
    exchange->states = pool_doubles(&simulation->pool, model->state_count);
    exchange->nominals = pool_doubles(&simulation->pool, model->state_count);
    for (int i = 0; i < model->relation_count; i++)
        if (!relation_is_timed(&model->relations[i]))
            exchange->indicator_count += model->relations[i].kind == RELATION_FLOOR ? 2 : 1;
}

/* A host must step past a crossing to find it, and the held branch may be undefined there, as in
 * `if h > 0 then sqrt(h) else 0`. The branch that is due then stands in for it. */
static bool borrow_next_branch(Exchange *exchange) {
    Simulation *simulation = exchange->simulation;
    const Model *model = simulation->model;
    State *own = simulation->state;
    bool unsolved = simulation->unsolved != NULL;
    simulation->state = memcpy(exchange->spare, own, state_size(model));
    simulation->logger.muted = true;
    bool sound = relations_settle(simulation, true, 0) && simulation_is_sound(simulation);
    simulation->logger.muted = false;
    simulation->state = own;
    for (int slot = 0; sound && slot < model->slot_count; slot++) {
        bool is_rate = slot_is_among(slot, model->first_rate, model->state_count);
        if (!is_finite(own->v[slot]) || (unsolved && is_rate))
            own->v[slot] = exchange->spare->v[slot];
    }
    return sound;
}

bool exchange_evaluate(Exchange *exchange) {
    Simulation *simulation = exchange->simulation;
    State *state = simulation->state;
    if (!state->values_set) return state->is_sound;
    events_take_up_changes(simulation);
    state->is_sound = simulation_evaluate(simulation) ||
                      (relations_crossed(simulation) && borrow_next_branch(exchange));
    if (state->is_sound) return true;

    simulation_fail(simulation, "%s", "");
    simulation_explain(simulation);
    log_message(&simulation->logger, LOG_DISCARD, "%s", simulation->failure.text);
    return false;
}

/* `side` is 1 if the held value calls for a positive distance, else -1. */
static double indicator(const History *history, double distance, double side) {
    if (is_nan(distance)) return side; /* it belongs to a branch that is not taken */
    double scale = history->scale > 0 ? history->scale : 1;
    double value = (distance + side * history->band) / scale + side * HYSTERESIS;
    return larger(-1e100, smaller(value, 1e100)); /* root finders cannot interpolate infinity */
}

void exchange_indicators(const Exchange *exchange, State *state, double *indicators) {
    const Model *model = exchange->simulation->model;
    for (int i = 0; i < model->relation_count; i++) {
        const Relation *relation = &model->relations[i];
        const History *history = &state_histories(state, model)[i];
        double operand = state->v[relation->operand], held = state->v[relation->held];
        if (relation->kind == RELATION_FLOOR) {
            *indicators++ = indicator(history, operand - held, 1);
            *indicators++ = indicator(history, operand - held - 1, -1);
        } else if (!relation_is_timed(relation)) {
            *indicators++ = indicator(history, operand, held != 0 ? 1 : -1);
        }
    }
}

void exchange_observe(Exchange *exchange) {
    Simulation *simulation = exchange->simulation;
    if (relations_crossed(simulation)) return;
    relations_read_operands(simulation->model, simulation->state->v, exchange->operands);
    relations_observe(simulation, exchange->operands);
}

bool exchange_interrupt(Exchange *exchange) {
    State *state = exchange->simulation->state;
    state->values_set = true; /* a later use of the solver may have replaced its verdict */
    exchange_evaluate(exchange);
    double length = state->v[SLOT_TIME] - state->completed_time;
    if (!(length > 0)) return true; /* the host has reported this point before */
    double span = is_finite(state->stop_time) ? state->stop_time - state->start_time : 1;
    state->step_size = larger(state->step_size, larger(length, USUAL_STEP * span));
    state->completed_time = state->v[SLOT_TIME];
    exchange_observe(exchange);
    return relations_review(exchange->simulation, state->step_size);
}

bool exchange_complete_step(Exchange *exchange, bool *event_is_due) {
    Simulation *simulation = exchange->simulation;
    State *state = simulation->state;
    if (!exchange_interrupt(exchange)) return false;
    /* No indicator shows an operand that stops exactly on its threshold, or a missed time event. */
    bool is_late = state->v[SLOT_TIME] > state->next_time_event + state_time_slack(state);
    *event_is_due = is_late || state->event_owed || relations_crossed(simulation);
    return *event_is_due || events_time_is_due(state) || assertions_check(simulation);
}

static void scale_indicators(Exchange *exchange) {
    Simulation *simulation = exchange->simulation;
    State *state = simulation->state;
    History *histories = state_histories(state, simulation->model);
    int count = simulation->model->relation_count;
    if (!state->is_gauged && exchange->indicator_count > 0) {
        relations_gauge(simulation, exchange->spare->v);
        for (int i = 0; i < count; i++) histories[i].scale = histories[i].size / GAUGE_SHIFT;
        state->is_gauged = true;
    }
    exchange_observe(exchange);
    for (int i = 0; i < count; i++)
        histories[i].scale = larger(histories[i].scale, histories[i].size);
}

bool exchange_handle_event(Exchange *exchange) {
    Simulation *simulation = exchange->simulation;
    const Model *model = simulation->model;
    State *state = simulation->state;
    const double *v = state->v, *x = v + model->first_unknown;
    copy_doubles(exchange->states, x, model->state_count);
    for (int i = 0; i < model->state_count; i++)
        exchange->nominals[i] = v[model->unknowns[i].nominal_slot];
    if (!events_apply_changes(simulation)) return false;

    state->is_sound = true;
    state->event_owed = exchange->states_changed = exchange->nominals_changed = false;
    for (int i = 0; i < model->state_count; i++) {
        exchange->states_changed |= exchange->states[i] != x[i];
        exchange->nominals_changed |= exchange->nominals[i] != v[model->unknowns[i].nominal_slot];
    }
    scale_indicators(exchange);
    return true;
}
