#include "simulation.h"

#include "numbers.h"

void simulation_create(Simulation *simulation, const Model *model) {
    Pool *pool = &simulation->pool;
    simulation->model = model;
    simulation->state = pool_take(pool, 1, state_size(model));
    simulation->work = pool_doubles(pool, model->work_size);
    solver_create(&simulation->initial, &model->initial, simulation->work, pool);
    solver_create(&simulation->update, &model->update, simulation->work, pool);
    int count = model->slot_count;
    while (count > model->first_rate + model->state_count && !model->variables[count - 1].name)
        count--;
    simulation->checked_count = count;
    if (simulation->state) state_reset(simulation->state, model);
}

/* A slot without a name may be NaN: it can belong to a branch that is not taken. */
static int find_invalid_slot(const Simulation *simulation, const double *v) {
    const Model *model = simulation->model;
    bool is_suspect = !all_finite(v, simulation->checked_count);
    for (int slot = 0; is_suspect && slot < simulation->checked_count; slot++)
        if (is_nan(v[slot]) && model->variables[slot].name) return slot;
    for (int i = 0; is_suspect && i < model->state_count; i++) {
        if (!is_finite(v[model->first_unknown + i])) return model->first_unknown + i;
        if (!is_finite(v[model->first_rate + i])) return model->first_rate + i;
    }
    return -1;
}

bool simulation_evaluate(Simulation *simulation) {
    State *state = simulation->state;
    Solver *solver = state->v[SLOT_INITIAL] != 0 ? &simulation->initial : &simulation->update;
    simulation->unsolved = solver_run(solver, state->v, state->tolerance);
    simulation->invalid_slot = find_invalid_slot(simulation, state->v);
    return simulation_is_sound(simulation);
}

void simulation_explain(Simulation *simulation) {
    const Model *model = simulation->model;
    Message *failure = &simulation->failure;
    int slot = simulation->invalid_slot;
    if (simulation->unsolved) {
        message_add(failure,
                    "no solution was found for %s. Check that the equations have one for these "
                    "values, and give the unknowns start values close to it.",
                    simulation->unsolved->label);
        return;
    }
    if (slot_is_among(slot, model->first_rate, model->state_count))
        message_add(failure, "der(%s)",
                    slot_name(model, slot - model->first_rate + model->first_unknown));
    else
        message_add(failure, "%s", slot_name(model, slot));
    message_add(failure,
                " is %g. Look for a division by zero, or a root, power or logarithm of a "
                "negative number.",
                simulation->state->v[slot]);
}

bool simulation_fail(Simulation *simulation, const char *format, ...) {
    message_clear(&simulation->failure);
    message_add(&simulation->failure, "at t = %g s: ", simulation->state->v[SLOT_TIME]);
    va_list arguments;
    va_start(arguments, format);
    message_add_list(&simulation->failure, format, arguments);
    va_end(arguments);
    return false;
}

const char *slot_name(const Model *model, int slot) {
    const char *name = model->variables[slot].name;
    return name ? name : "an internal variable";
}
