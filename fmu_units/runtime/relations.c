#include "relations.h"

#include "numbers.h"

enum {
    JOINT_PASSES = 16,  /* of settling, before a cycle is suspected */
    HASTE_OF_NOISE = 4, /* crossings in a row that may be round-off alone */
    HASTE_OF_PILE_UP = 4,
    MAX_HASTE = 2000
};

static double distance(const Relation *relation, const double *v, double operand) {
    return fabs(operand - relation_threshold(relation, v, operand));
}

/* The band that silences round-off of this size in an operand; none if it is not round-off. */
static double band_for(const History *history, double noise) {
    if (!(noise <= MAX_ROUND_OFF * history->size)) return 0;
    return larger(1e-9 * history->size, 4 * noise);
}

static double wanted_value(const Simulation *simulation, int index, double operand) {
    State *state = simulation->state;
    const Relation *relation = &simulation->model->relations[index];
    const double *v = state->v;
    if (is_nan(operand)) return v[relation->held];
    if (relation_is_timed(relation)) {
        double slack = state_time_slack(state);
        bool strict = relation->kind == RELATION_TIME_PASSED && v[SLOT_INITIAL] != 0;
        return strict ? v[SLOT_TIME] - slack > operand : v[SLOT_TIME] + slack >= operand;
    }
    /* No band keeps a branch where it is undefined. */
    double band = state_histories(state, simulation->model)[index].band;
    if (distance(relation, v, operand) < band && simulation_is_sound(simulation))
        return v[relation->held];
    if (relation->kind == RELATION_FLOOR) return floor(operand);
    return relation->kind == RELATION_POSITIVE ? operand > 0 : operand >= 0;
}

bool relation_is_crossed(const Simulation *simulation, int index, double operand) {
    const Relation *relation = &simulation->model->relations[index];
    return !relation_is_timed(relation) &&
           wanted_value(simulation, index, operand) != simulation->state->v[relation->held];
}

bool relations_crossed(const Simulation *simulation) {
    const Model *model = simulation->model;
    for (int i = 0; i < model->relation_count; i++)
        if (relation_is_crossed(simulation, i, simulation->state->v[model->relations[i].operand]))
            return true;
    return false;
}

/* Returns a relation that changed, or NULL. Against a cycle, `wary` changes only the first one
 * that is due, and from then on ignores the round-off in its operand. */
static const Relation *refresh(Simulation *simulation, bool wary) {
    const Model *model = simulation->model;
    double *v = simulation->state->v;
    const Relation *changed = NULL;
    for (int i = 0; i < model->relation_count && !(wary && changed); i++) {
        const Relation *relation = &model->relations[i];
        double wanted = wanted_value(simulation, i, v[relation->operand]);
        if (wanted == v[relation->held]) continue;
        v[relation->held] = wanted;
        changed = relation;
        History *history = &state_histories(simulation->state, model)[i];
        if (wary) history->band = band_for(history, distance(relation, v, v[relation->operand]));
        if (v[SLOT_INITIAL] == 0)
            log_message(&simulation->logger, LOG_EVENTS, "at t = %g s: %s changes", v[SLOT_TIME],
                        relation->label);
    }
    return changed;
}

bool relations_settle(Simulation *simulation, bool evaluated, int round) {
    int max_passes = 4 * (JOINT_PASSES + simulation->model->relation_count);
    if (!evaluated) simulation_evaluate(simulation);
    for (int pass = 0;; pass++) {
        const Relation *changed = refresh(simulation, round + pass >= JOINT_PASSES);
        if (!changed) return true;
        simulation_evaluate(simulation);
        if (pass == max_passes)
            return simulation_fail(simulation,
                                   "%s has no consistent value: each change calls for the next. "
                                   "Add hysteresis, or make the branches meet.",
                                   changed->label);
    }
}

void relations_gauge(Simulation *simulation, double *spare) {
    const Model *model = simulation->model;
    double *v = simulation->state->v;
    copy_doubles(spare, v, model->slot_count);
    for (int i = 0; i < model->state_count + model->input_count; i++) {
        bool is_state = i < model->state_count;
        int slot = i + (is_state ? model->first_unknown : model->first_input - model->state_count);
        double nominal = is_state ? v[model->unknowns[i].nominal_slot] : 0;
        /* Unequal shares, so that they do not cancel in a difference. */
        v[slot] += GAUGE_SHIFT * (0.5 + fmod(0.618034 * i, 1)) * (nominal + fabs(v[slot]));
    }
    simulation_evaluate(simulation);
    for (int i = 0; i < model->relation_count; i++) {
        double moved = fabs(v[model->relations[i].operand] - spare[model->relations[i].operand]);
        if (is_finite(moved)) state_histories(simulation->state, model)[i].size = moved;
    }
    copy_doubles(v, spare, model->slot_count);
}

void relations_observe(Simulation *simulation, const double *operands) {
    const Model *model = simulation->model;
    History *histories = state_histories(simulation->state, model);
    for (int i = 0; i < model->relation_count; i++) {
        double away = distance(&model->relations[i], simulation->state->v, operands[i]);
        if (!is_finite(away)) continue;
        histories[i].excursion = larger(histories[i].excursion, away);
        histories[i].size = larger(histories[i].size, away);
    }
}

/* A crossing is hasty if it follows the last one at once, or soon and from next to no distance. */
static bool is_hasty(const History *history, double time, double length) {
    double gap = time - history->last_crossing;
    if (gap < 1e-9 * length || gap < 1e3 * DBL_EPSILON * fabs(time)) return true;
    if (history->excursion <= NEGLIGIBLE_EXCURSION * history->size) return gap < 1e-2 * length;
    return history->excursion <= 4 * history->overshoot && gap < 1e-3 * length;
}

static bool count_crossing(Simulation *simulation, const Relation *relation, History *history,
                           double length) {
    const State *state = simulation->state;
    double time = state->v[SLOT_TIME];
    /* Leaving the band takes time that says nothing about the model. */
    if (history->band == 0)
        history->haste = is_hasty(history, time, length) ? history->haste + 1 : 0;

    bool may_be_noise = history->haste == HASTE_OF_NOISE && history->band == 0 &&
                        state->last_reinit < history->last_crossing - 1e-2 * length;
    history->last_crossing = time;
    history->excursion = 0;
    history->overshoot = distance(relation, state->v, state->v[relation->operand]);
    history->band = may_be_noise ? band_for(history, history->overshoot) : 0;
    if (history->haste < MAX_HASTE) return true;
    return simulation_fail(simulation,
                           "%s chatters: it switches back and forth while time hardly advances. "
                           "Add hysteresis, or smooth the switch.",
                           relation->label);
}

/* Ever faster impacts, as of a bouncing ball, end when they can no longer be told apart. The
 * model must then come to rest: if it moves on, it has fallen through its own limit. */
static bool check_pile_up(Simulation *simulation, const Relation *relation, History *history) {
    const State *state = simulation->state;
    if (history->haste < HASTE_OF_PILE_UP || state->last_reinit < history->last_crossing)
        return true;
    double operand = state->v[relation->operand];
    if (operand == history->reviewed) history->haste = 0;
    if (distance(relation, state->v, operand) <= 1e-6 * history->size) return true;
    simulation->state->v[SLOT_TIME] = history->last_crossing;
    return simulation_fail(simulation,
                           "the events of %s come ever faster and pile up at this instant. Give "
                           "the model a state of rest.",
                           relation->label);
}

bool relations_review(Simulation *simulation, double length) {
    const Model *model = simulation->model;
    const double *v = simulation->state->v;
    for (int i = 0; i < model->relation_count; i++) {
        const Relation *relation = &model->relations[i];
        History *history = &state_histories(simulation->state, model)[i];
        double operand = v[relation->operand];
        if (relation_is_crossed(simulation, i, operand)) {
            if (!count_crossing(simulation, relation, history, length)) return false;
        } else {
            if (distance(relation, v, operand) > history->band) history->band = 0;
            if (!check_pile_up(simulation, relation, history)) return false;
        }
        history->reviewed = operand;
    }
    return true;
}

const Relation *relations_last_crossed(const Simulation *simulation, double duration) {
    const Model *model = simulation->model;
    const History *histories = state_histories(simulation->state, model);
    const Relation *last = NULL;
    double since = simulation->state->v[SLOT_TIME] - duration;
    for (int i = 0; i < model->relation_count; i++)
        if (histories[i].last_crossing >= since) {
            since = histories[i].last_crossing;
            last = &model->relations[i];
        }
    return last;
}
