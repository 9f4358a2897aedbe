#include "stride.h"

#include "assertions.h"
#include "numbers.h"
#include "relations.h"

/* Of the tolerance. At a step's end, stiff unknowns are far better than it asks, and a flow that
 * follows from a small difference of them counts on that. */
static const double DENSE_SHARE = 0.1;
/* A size too short to be of use grows by this with each communication step, to be tried again. */
static const double RECOVERY = 1.1;

void strider_create(Strider *strider, Rosenbrock *method, Search *search) {
    Simulation *simulation = method->simulation;
    strider->simulation = simulation;
    strider->method = method;
    strider->search = search;
    strider->slots = pool_doubles(&simulation->pool, simulation->model->slot_count);
}

static void remember_slots(Strider *strider) {
    const Simulation *simulation = strider->simulation;
    copy_doubles(strider->slots, simulation->state->v, simulation->model->slot_count);
}

static void restore_slots(Strider *strider) {
    Simulation *simulation = strider->simulation;
    copy_doubles(simulation->state->v, strider->slots, simulation->model->slot_count);
    simulation->unsolved = NULL;
    simulation->invalid_slot = -1;
}

void strider_plan(Strider *strider, double least_end) {
    State *state = strider->simulation->state;
    Stride *stride = &state->stride;
    Rosenbrock *method = strider->method;
    double start = state->v[SLOT_TIME], size = smaller(state->step_size, stride->size);
    double end = smaller(start + size, state->next_time_event);
    if (start + stride->size < least_end && start + state->step_size >= least_end)
        stride->size = RECOVERY * larger(stride->size, (least_end - start) / 8);
    if (!(end >= least_end && is_finite(end))) return;

    rosenbrock_begin(method);
    double error = rosenbrock_try(method, end);
    if (error <= 1) error = larger(error, rosenbrock_dense_error(method) / DENSE_SHARE);
    stride->size = (end - start) * rosenbrock_step_factor(error);
    if (error > 1) return;
    if (end == state->next_time_event) stride->size = larger(stride->size, size);
    state->step_size = larger(stride->size, end - start);

    remember_slots(strider);
    bool is_clear = search_step(strider->search) == FOUND_NOTHING;
    restore_slots(strider);
    stride->start = start;
    stride->end = end;
    stride->clear_until = is_clear ? end : strider->search->left.time;
    copy_doubles(state_cubic(state, strider->simulation->model), method->start,
                 CUBIC_TERMS * method->size);
}

bool strider_move(Strider *strider, double time) {
    Simulation *simulation = strider->simulation;
    State *state = simulation->state;
    const Stride *stride = &state->stride;
    Rosenbrock *method = strider->method;
    time = smaller(time, stride->end);
    if (time > state->v[SLOT_TIME] && time <= stride->clear_until) {
        method->start_time = stride->start;
        method->end_time = stride->end;
        copy_doubles(method->start, state_cubic(state, simulation->model),
                     CUBIC_TERMS * method->size);
        remember_slots(strider);
        rosenbrock_interpolate(method, time, state->v);
        bool is_sound = simulation_evaluate(simulation);
        if (is_sound && !relations_crossed(simulation) && !assertions_due(simulation)) return true;
        restore_slots(strider);
    }
    stride_close(state);
    return false;
}
