#include "state.h"

#include "numbers.h"

size_t state_size(const Model *model) {
    int numbers = model->slot_count + MAX_INPUT_ORDER * model->input_count + model->sampler_count +
                  model->assertion_count + state_cubic_size(model);
    return sizeof(State) + (size_t)numbers * sizeof(double) +
           (size_t)model->relation_count * sizeof(History);
}

void state_reset(State *state, const Model *model) {
    int32_t is_exchange = state->is_exchange;
    memset(state, 0, state_size(model));
    state->is_exchange = is_exchange;
    state->mode = MODE_INSTANTIATED;
    state->values_set = true;
    state->tolerance = DEFAULT_TOLERANCE;
    state->stop_time = state->next_time_event = state->stride.size = INFINITY;
    state->last_reinit = state->stride.clear_until = -INFINITY;
    copy_doubles(state->v, model->start, model->slot_count);
    state->v[SLOT_TIME] = 0;
    state->v[SLOT_INITIAL] = 1;
    History *histories = state_histories(state, model);
    for (int i = 0; i < model->relation_count; i++) histories[i].last_crossing = -INFINITY;
}

double state_time_slack(const State *state) {
    /* The second term covers a host that adds up its steps. */
    double time = state->v[SLOT_TIME];
    return 4 * DBL_EPSILON * fabs(time) + 1e-12 * (time - state->start_time);
}
