#include "stepper.h"

#include "assertions.h"
#include "events.h"
#include "numbers.h"
#include "relations.h"

/* The first internal step, as a share of the first communication step. */
static const double FIRST_STEP = 1e-4;

/* So that no call hangs, each such share of a communication step has a budget of trials. */
static const double MILESTONE = 1e-3;
enum { MAX_EFFORT = 100000, EFFORT_OF_CROSSING = 20, EFFORT_OF_CREEPING = 100 };
enum { LOOKS_PER_EFFORT = 10 };

/* Enough to follow an exponential decay until it underflows. */
enum { MAX_DOUBTS = 2000 };

void stepper_create(Stepper *stepper, Simulation *simulation) {
    stepper->simulation = simulation;
    ramps_create(&stepper->ramps, simulation);
    rosenbrock_create(&stepper->method, simulation, &stepper->ramps);
    search_create(&stepper->search, simulation, &stepper->method);
    strider_create(&stepper->strider, &stepper->method, &stepper->search);
}

static bool report_stall(Stepper *stepper) {
    Simulation *simulation = stepper->simulation;
    const Model *model = simulation->model;
    const Rosenbrock *method = &stepper->method;
    if (stepper->blocked && !simulation_is_sound(simulation)) return assertions_check(simulation);

    State *state = simulation->state;
    state->v[SLOT_TIME] = method->start_time;
    simulation_fail(simulation, "the integration has stalled. ");
    const Relation *crossed = relations_last_crossed(simulation, stepper->span * MILESTONE);
    if (crossed)
        message_add(&simulation->failure, "%s keeps switching. Add hysteresis", crossed->label);
    else if (method->size == 0 || state->next_time_event < method->start_time + state->step_size)
        message_add(&simulation->failure, "Time events come too fast. Space them out");
    else
        message_add(&simulation->failure,
                    "%s (now %g) needs steps as short as %g s. Check whether it grows without "
                    "bound or jumps inside noEvent",
                    slot_name(model, model->first_unknown + method->worst),
                    method->start[method->worst], state->step_size);
    message_add(&simulation->failure, ", or take shorter communication steps.");
    return false;
}

/* Makes the point that the search stopped at part of the solution. */
static bool commit(Stepper *stepper, Finding finding) {
    Simulation *simulation = stepper->simulation;
    simulation->state->just_crossed = finding == FOUND_EVENT;
    stepper->effort += stepper->search.looks / LOOKS_PER_EFFORT;
    stepper->search.looks = 0;
    if (finding == FOUND_EVENT) stepper->effort += EFFORT_OF_CROSSING;
    double usual_length = smaller(stepper->span, simulation->state->step_size);
    if (!relations_review(simulation, usual_length)) return false;
    if (finding != FOUND_EVENT && !events_time_is_due(simulation->state))
        return assertions_check(simulation);
    stride_close(simulation->state);
    return events_handle(simulation);
}

/* An error within the tolerance can carry a decaying quantity over its limit. Such a violation
 * recedes as the steps come closer, while a real one is found at the same time again. */
static bool doubts_violation(Stepper *stepper) {
    if (!assertions_violated(stepper->simulation)) return false;
    double time = stepper->simulation->state->v[SLOT_TIME], gap = time - stepper->method.start_time;
    bool repeated = fabs(time - stepper->violation_time) <= 0.01 * gap;
    stepper->violation_time = time;
    return !repeated && gap > 1e3 * stepper->search.resolution && ++stepper->doubts <= MAX_DOUBTS;
}

/* Where the method cannot step, a short straight line often can: away from a singular point, over
 * a jump, across a limit beyond which the equations give NaN, or onto the zero at which a tank
 * with der(h) = -sqrt(h) comes to rest. FOUND_FAULT if it cannot. */
static Finding creep(Stepper *stepper, double end_time) {
    stepper->effort += EFFORT_OF_CREEPING;
    rosenbrock_try_line(&stepper->method, end_time);
    Finding finding = search_step(&stepper->search);
    bool lost = finding == FOUND_FAULT || assertions_violated(stepper->simulation);
    if (lost && rosenbrock_land_on_zero(&stepper->method)) finding = search_step(&stepper->search);
    if (finding == FOUND_FAULT) {
        stepper->blocked = true;
        return finding;
    }
    double error = rosenbrock_line_error(&stepper->method, stepper->simulation->state->v);
    return error <= 1 ? finding : FOUND_FAULT;
}

/* Dense output is not under error control where the model is stiff, so an event inside a step is
 * confirmed by a step that ends on it. */
static bool event_is_confirmed(Stepper *stepper) {
    Rosenbrock *method = &stepper->method;
    const double *v = stepper->simulation->state->v;
    if (v[SLOT_TIME] == method->end_time || stepper->simulation->model->state_count == 0)
        return true;
    return is_finite(rosenbrock_try(method, v[SLOT_TIME])) && rosenbrock_distance(method, v) <= 1;
}

/* One internal step, which ends at `target` at the latest. */
static bool take_step(Stepper *stepper, double target) {
    State *state = stepper->simulation->state;
    Rosenbrock *method = &stepper->method;
    double start = state->v[SLOT_TIME], limit = target, max_growth = INFINITY;
    double shortest = 4 * DBL_EPSILON * fabs(start) + 1e-30 * stepper->span;
    rosenbrock_begin(method);

    while (++stepper->effort <= MAX_EFFORT) {
        double proposal = larger(state->step_size, shortest);
        double end = start + 1.1 * proposal >= limit ? limit : start + proposal;
        double length = end - start, error = rosenbrock_try(method, end);
        Finding finding = error <= 1 ? search_step(&stepper->search) : FOUND_FAULT;
        if (finding == FOUND_EVENT && doubts_violation(stepper)) {
            limit = (start + state->v[SLOT_TIME]) / 2;
            continue;
        }
        if (finding == FOUND_EVENT && !event_is_confirmed(stepper)) {
            limit = state->v[SLOT_TIME];
            continue;
        }
        if (finding != FOUND_FAULT) {
            double next = length * smaller(max_growth, rosenbrock_step_factor(error));
            state->step_size = end == limit ? larger(proposal, next) : next;
            return commit(stepper, finding);
        }

        bool undefined = error <= 1 || !is_finite(error), exhausted = length <= 2 * shortest;
        bool close = length <= MILESTONE * stepper->span && rosenbrock_drift(method, length) < 0.01;
        stepper->blocked = false;
        if (exhausted || (undefined && close)) {
            double reach = exhausted ? 256 * shortest : 2 * length;
            finding = creep(stepper, smaller(target, start + reach));
            if (finding != FOUND_FAULT) {
                state->step_size = larger(state->step_size, reach);
                return commit(stepper, finding);
            }
            if (exhausted) break;
        }
        state->step_size = length * rosenbrock_step_factor(undefined ? INFINITY : error);
        max_growth = 1;
    }
    return report_stall(stepper);
}

static bool integrate(Stepper *stepper, double end_time, bool may_stride) {
    State *state = stepper->simulation->state;
    while (state->v[SLOT_TIME] < end_time && !state->terminating) {
        if (state->v[SLOT_TIME] >= stepper->milestone) {
            stepper->milestone = state->v[SLOT_TIME] + MILESTONE * stepper->span;
            stepper->effort = 0;
        }
        if (may_stride && !stride_is_open(state))
            strider_plan(&stepper->strider, end_time + stepper->span / 2);
        bool has_stride = stride_is_open(state);
        if (has_stride && strider_move(&stepper->strider, end_time)) {
            if (!commit(stepper, FOUND_NOTHING)) return false;
            continue;
        }
        if (has_stride) may_stride = false; /* another would only find the same */
        if (!take_step(stepper, smaller(end_time, state->next_time_event))) return false;
    }
    return true;
}

bool stepper_advance(Stepper *stepper, double end_time) {
    State *state = stepper->simulation->state;
    if (state->terminating) return true;
    bool is_disturbed = state->values_set || state->ramp_ended;
    if (is_disturbed) stride_close(state);
    if (is_disturbed && !events_apply_changes(stepper->simulation)) return false;

    stepper->span = end_time - state->v[SLOT_TIME];
    stepper->milestone = stepper->violation_time = -INFINITY;
    stepper->doubts = 0;
    stepper->blocked = false;
    if (state->step_size <= 0) {
        state->step_size = state->look_spacing = FIRST_STEP * stepper->span;
        if (stepper->search.has_crossings) relations_gauge(stepper->simulation, stepper->method.v);
    }
    ramps_begin(&stepper->ramps);
    bool may_stride = stepper->simulation->model->takes_strides && !is_disturbed;
    bool succeeded = integrate(stepper, end_time, may_stride && !stepper->ramps.any);
    ramps_end(&stepper->ramps);
    return succeeded;
}
