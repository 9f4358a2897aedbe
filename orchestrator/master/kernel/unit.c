/* One unit through the step in hand. It makes the same calls as Member.drive and Member.post. */
#include <math.h>

#include "kernel.h"

/* Whether the calls may go on. What a status means is for the unit's loader to say. */
static bool passes(Unit *unit, int call, fmi2Status status) {
    if (status == fmi2OK) return true;
    if (status == fmi2Warning) {
        unit->outcome |= WARNED;
        unit->warned_call = call;
        return true;
    }
    unit->outcome |= FAILED;
    unit->failed_call = call;
    unit->status = (int)status;
    return false;
}

static bool set_values(Unit *unit) {
    return passes(unit, SET_VALUES,
                  unit->set_values(unit->instance, unit->input_references, unit->channel_count,
                                   unit->inputs));
}

static bool set_derivatives(Unit *unit, int call, const fmi2Integer *orders) {
    return passes(unit, call,
                  unit->set_derivatives(unit->instance, unit->input_references,
                                        unit->channel_count, orders, unit->inputs));
}

static bool do_step(Unit *unit, int call, double time, double size, bool may_roll_back) {
    return passes(unit, call, unit->do_step(unit->instance, time, size, !may_roll_back));
}

/* The bend is 1 - 4s + 3s^2, in the part s of the step. */
static double bend(const Board *board, const Channel *channel) {
    if (!channel->bent) return 0.0;
    return 0.5 * ((1 + board->share) * channel->given.end - channel->given.rise - channel->anchor);
}

static bool give_lines(const Board *board, Unit *unit, const Channel *channels) {
    size_t count = unit->channel_count;
    bool bends = false;
    for (size_t i = 0; unit->bends && board->bending && i < count; i++) bends |= channels[i].bent;
    for (size_t i = 0; i < count; i++) {
        unit->inputs[i] = channels[i].given.end - channels[i].given.rise;
        if (bends) unit->inputs[i] += bend(board, &channels[i]);
    }
    if (!set_values(unit)) return false;
    for (size_t i = 0; i < count; i++) {
        double rise = channels[i].given.rise;
        unit->inputs[i] = (bends ? rise - 4 * bend(board, &channels[i]) : rise) / board->size;
    }
    if (!set_derivatives(unit, SET_RATES, unit->first_orders)) return false;
    if (!bends) return true;
    for (size_t i = 0; i < count; i++)
        unit->inputs[i] = 6 * bend(board, &channels[i]) / (board->size * board->size);
    return set_derivatives(unit, SET_CURVATURES, unit->second_orders);
}

/* Two held values that have both the line's mean and its end. */
static bool step_in_pieces(const Board *board, Unit *unit, const Channel *channels) {
    double time = board->time, knee = time + unit->knee * board->size;
    for (size_t i = 0; i < unit->channel_count; i++)
        unit->inputs[i] = channels[i].given.end - channels[i].given.rise * 0.5 / unit->knee;
    if (!set_values(unit) || !do_step(unit, FIRST_PIECE, time, knee - time, unit->keeps_past))
        return false;
    for (size_t i = 0; i < unit->channel_count; i++) unit->inputs[i] = channels[i].given.end;
    return set_values(unit) &&
           do_step(unit, DO_STEP, knee, time + board->size - knee, unit->can_retry);
}

static bool any_rises(const Channel *channels, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (channels[i].given.rise != 0) return true;
    return false;
}

static bool follow(const Board *board, Unit *unit) {
    const Channel *channels = board->channels + unit->first_channel;
    size_t count = unit->channel_count;
    if (count && unit->interpolates) {
        if (!give_lines(board, unit, channels)) return false;
    } else if (unit->knee && any_rises(channels, count)) {
        return step_in_pieces(board, unit, channels);
    } else if (count) {
        for (size_t i = 0; i < count; i++) {
            Line line = channels[i].given;
            unit->inputs[i] = channels[i].lag ? line.end - channels[i].lag * line.rise : line.end;
        }
        if (!set_values(unit)) return false;
    }
    return do_step(unit, DO_STEP, board->time, board->size, unit->keeps_past);
}

static bool fetch(Unit *unit) {
    if (!unit->number_count) return true;
    if (!passes(unit, GET_VALUES,
                unit->get_values(unit->instance, unit->number_references, unit->number_count,
                                 unit->numbers)))
        return false;
    for (size_t i = 0; i < unit->number_count; i++) {
        if (!isfinite(unit->numbers[i])) {
            unit->outcome |= NOT_FINITE;
            return false;
        }
    }
    return !unit->rate_count ||
           passes(unit, GET_RATES,
                  unit->get_derivatives(unit->instance, unit->rate_references, unit->rate_count,
                                        unit->first_orders, unit->rates));
}

static bool begin(Unit *unit, int beginning) {
    if (beginning == SAVE)
        return passes(unit, GET_STATE, unit->get_state(unit->instance, unit->state));
    if (beginning == RESTORE)
        return passes(unit, SET_STATE, unit->set_state(unit->instance, *unit->state));
    return true;
}

/* With `feed` the unit gets what is due, and otherwise what its channels hold as given. */
int unit_step(Board *board, Unit *unit, int beginning, bool feed) {
    unit->outcome = 0;
    if (feed) board_feed(board, unit);
    if (begin(unit, beginning) && follow(board, unit) && fetch(unit))
        unit->outcome |= board_post(board, unit);
    return unit->outcome;
}

bool unit_has_kept_its_levels(Unit *unit) {
    for (size_t i = 0; i < unit->level_count; i++) {
        const Level *level = &unit->levels[i];
        fmi2Real real = 0.0;
        fmi2Integer whole = 0; /* fmi2Boolean is the same type */
        fmi2Status status =
            level->call == GET_VALUES
                ? ((fmi2GetRealTYPE *)level->get)(unit->instance, &level->reference, 1, &real)
                : ((fmi2GetIntegerTYPE *)level->get)(unit->instance, &level->reference, 1, &whole);
        if (!passes(unit, level->call, status) || unit->outcome) return false;
        if (level->call == GET_BOOLEAN) whole = whole != 0;
        if (real + whole != level->value) return false;
    }
    return true;
}
