/* The held relations: when they are due to change, and when they change too often. */
#ifndef STEAMCOSIM_RELATIONS_H
#define STEAMCOSIM_RELATIONS_H

#include "simulation.h"

/* Relative to an operand's largest distance from its threshold so far: a distance that counts as
 * none, and the most that may be put down to round-off. */
#define NEGLIGIBLE_EXCURSION 1e-8
#define MAX_ROUND_OFF 1e-6

/* The relative change of the states and inputs by which the operands are gauged. */
#define GAUGE_SHIFT 1e-5

static inline bool relation_is_timed(const Relation *relation) {
    return relation->kind == RELATION_TIME_REACHED || relation->kind == RELATION_TIME_PASSED;
}

/* The value nearest to `operand` at which a relation that is not timed changes. */
static inline double relation_threshold(const Relation *relation, const double *v, double operand) {
    if (relation->kind != RELATION_FLOOR) return 0;
    return operand < v[relation->held] + 0.5 ? v[relation->held] : v[relation->held] + 1;
}

static inline void relations_read_operands(const Model *model, const double *v, double *operands) {
    for (int i = 0; i < model->relation_count; i++) operands[i] = v[model->relations[i].operand];
}

/* Whether a relation that is not timed would change, were this its operand. */
bool relation_is_crossed(const Simulation *simulation, int index, double operand);
bool relations_crossed(const Simulation *simulation);

/* Evaluates the model and refreshes the held relations until they stand still. `evaluated` says
 * that the slots are up to date already. The result need not be sound. `round` counts the
 * rounds of the event so far. */
bool relations_settle(Simulation *simulation, bool evaluated, int round);

/* Gives each operand a first size, by how far a small change of the states and inputs moves it. An
 * operand that starts on its threshold has nothing else to tell its round-off by. `spare` is room
 * for the slots. */
void relations_gauge(Simulation *simulation, double *spare);

/* Records the operands, one for each relation, at a point that the solution has passed. */
void relations_observe(Simulation *simulation, const double *operands);

/* Call it at the end of each internal step, before any event there. `length` is that of a step
 * without events. It fails on chattering and on events that pile up at one instant. */
bool relations_review(Simulation *simulation, double length);

/* The relation that crossed last, if that was no more than `duration` ago; else NULL. */
const Relation *relations_last_crossed(const Simulation *simulation, double duration);

#endif
