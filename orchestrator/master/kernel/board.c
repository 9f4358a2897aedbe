/* The arithmetic of one step on the board. board.py describes the method. */
#include <float.h>
#include <math.h>

#include "kernel.h"

#define EACH_SLOT(slot, board) \
    for (Slot *slot = (board)->slots, *stop = slot + (board)->slot_count; slot < stop; slot++)
#define EACH_LINK(link, board, channel)                                   \
    for (const Link *link = (board)->links + (board)->first_links[channel], \
                    *stop = (board)->links + (board)->first_links[(channel) + 1]; \
         link < stop; link++)

static double larger(double a, double b) { return a > b ? a : b; }

static double mean(Line line) { return line.end - 0.5 * line.rise; }

/* How much of a slot's rise may be mere rounding of its total. */
static double rounding(const Board *board, const Slot *slot) {
    return slot->totalled ? fabs(slot->last_total) * (16 * DBL_EPSILON / board->size) : 0.0;
}

/* A bent line keeps its mean and end, and gets the end slope that the last three values give. */
static double anchor_of_bend(const Board *board, size_t number) {
    const Channel *channel = &board->channels[number];
    double share = board->share, past = 0.0;
    EACH_LINK(link, board, number) {
        const Slot *slot = &board->slots[link->slot];
        past += link->factor * ((1 + share) * slot->value + share * board->size * slot->secant);
    }
    return past * channel->gain + (1 + share) * channel->constant;
}

/* `span` is the size of the step that gave the slopes. */
void board_move_on(Board *board, double time, double size, double span) {
    board->time = time;
    board->size = size;
    board->span = span;
    board->share = size / (size + span);
    for (size_t number = 0; number < board->ramp_count; number++) {
        const Ramp *ramp = &board->ramps[number];
        Line known = {ramp->value + ramp->slope * (time - ramp->since + size), ramp->slope * size};
        board->slots[ramp->slot].line = board->slots[ramp->slot].guess = known;
    }
}

/* Put guesses on the board. */
void board_open(Board *board, double time, double size, double span, bool bending) {
    EACH_SLOT(slot, board) {
        double straight = slot->slope * size, bent = slot->curve * (size * size);
        Line guess = {slot->smooth ? slot->value + straight + bent : slot->last,
                      straight + (4.0 / 3) * bent};
        slot->line = slot->guess = guess;
    }
    board_move_on(board, time, size, span);
    board->bending = bending;
    for (size_t number = 0; number < board->channel_count; number++) {
        Channel *channel = &board->channels[number];
        channel->bias = channel->constant;
        if (channel->carried && !channel->waiting) {
            /* Repaid within a very short step, a remainder would be a spike. */
            channel->bias += channel->owed / larger(channel->repayment_time, larger(size, span));
        }
        const Link *link = board->links + board->first_links[number];
        channel->is_copy = board->first_links[number + 1] == board->first_links[number] + 1 &&
                           link->factor == 1 && channel->gain == 1 && channel->bias == 0;
        if (channel->is_copy) channel->copied = link->slot;
        if (bending && channel->bent) channel->anchor = anchor_of_bend(board, number);
    }
}

/* The line that a channel should get, by the slots as they stand. */
static Line due(const Board *board, size_t number) {
    const Channel *channel = &board->channels[number];
    Line sum = {0.0, 0.0};
    if (channel->is_copy) return board->slots[channel->copied].line;
    EACH_LINK(link, board, number) {
        sum.end += link->factor * board->slots[link->slot].line.end;
        sum.rise += link->factor * board->slots[link->slot].line.rise;
    }
    return (Line){sum.end * channel->gain + channel->bias, sum.rise * channel->gain};
}

void board_due(Board *board, size_t first_channel, size_t count) {
    for (size_t number = first_channel; number < first_channel + count; number++)
        board->channels[number].due = due(board, number);
}

void board_feed(Board *board, const Unit *unit) {
    for (size_t index = 0; index < unit->channel_count; index++) {
        size_t number = unit->first_channel + index;
        board->channels[number].given = due(board, number);
    }
}

/* How far channels were given from what is due. Returns the largest scaled misfit. */
double board_gap(Board *board, size_t first_channel, size_t count) {
    double gap = 0.0;
    for (size_t number = first_channel; number < first_channel + count; number++) {
        Channel *channel = &board->channels[number];
        double scale = 0.0, slack = 0.0;
        EACH_LINK(link, board, number) {
            scale += fabs(link->factor) * board->slots[link->slot].scale;
            slack += fabs(link->factor) * rounding(board, &board->slots[link->slot]);
        }
        channel->due = due(board, number);
        channel->misfit = larger(fabs(channel->due.end - channel->given.end),
                                 fabs(channel->due.rise - channel->given.rise) - slack) /
                          (scale > 0 ? scale : 1.0);
        gap = larger(gap, channel->misfit);
    }
    return gap;
}

/* The rise that gives a line its true mean, as well as that is known. */
static double rise_of(const Board *board, const Slot *slot, double end, double rate) {
    double size = board->size, change = end - slot->last;
    if (slot->totalled) return 2 * end - 2 / size * (slot->total - slot->last_total);
    if (slot->unsettled) return size * rate;
    if (slot->rated) return (2.0 / 3) * change + size / 3 * rate;
    if (!slot->iterated) return change;
    if (slot->undamped) return change + board->share / 3 * (change - size * slot->secant);
    /* The secant over two steps damps a stiff cycle, where that over one would let it ring. */
    return board->share * (change + slot->secant * board->span);
}

/* Make lines of the numbers and rates that a unit gave. Returns STAIR if it may have one. */
int board_post(Board *board, const Unit *unit) {
    const double *totals = unit->numbers + unit->slot_count, *rates = unit->rates;
    int outcome = 0;
    for (size_t index = 0; index < unit->slot_count; index++) {
        Slot *slot = &board->slots[unit->first_slot + index];
        double end = unit->numbers[index], rate = slot->rated ? *rates++ : 0.0;
        /* A root has no finite slope at zero. Its step is then judged as a poor one. */
        if (!isfinite(rate)) rate = 0.0;
        if (slot->totalled) slot->total = *totals++;
        slot->line = (Line){end, rise_of(board, slot, end, rate)};
        if (slot->may_stair) {
            slot->flat = rate == 0;
            slot->stair = slot->flat && slot->last_flat && !slot->unsettled &&
                          fabs(end - slot->last) > board->least_stair * slot->scale;
            if (slot->stair) outcome = STAIR;
        }
    }
    return outcome;
}

/* A slot's error in the step in hand, in tolerances. */
static inline double error_of(const Board *board, const Slot *slot) {
    double end = slot->line.end, rise = slot->line.rise;
    double miss = slot->totalled || slot->rated
                      ? fabs(slot->last - end + rise) - rounding(board, slot)
                      : fabs(end - slot->last - slot->secant * board->size) * board->share;
    double error = larger(slot->miss_share * miss, slot->rise_share * fabs(rise));
    if (slot->guessed && slot->miss_share) error = larger(error, fabs(slot->guess.end - end));
    return error / (board->tolerance * larger(slot->scale, 0.1 * fabs(end)));
}

void board_judge(Board *board) {
    EACH_SLOT(slot, board) slot->error = slot->unsettled ? 0.0 : error_of(board, slot);
}

static void account(Board *board) {
    double size = board->size;
    for (size_t number = 0; number < board->channel_count; number++) {
        Channel *channel = &board->channels[number];
        double delivered = channel->waiting ? 0.0 : mean(channel->given) * size, sent = 0.0;
        EACH_LINK(link, board, number) {
            sent += link->factor * (mean(board->slots[link->slot].line) * size);
        }
        if (channel->carried || channel->waiting)
            channel->owed += sent * channel->gain + channel->constant * size - delivered;
        channel->delivered += delivered;
        channel->gross_delivered += fabs(delivered);
    }
    EACH_SLOT(slot, board) {
        slot->sent += mean(slot->line) * size;
        slot->gross_sent += fabs(mean(slot->line) * size);
    }
}

static inline void learn(Slot *slot, Line best, double size, double per_size, double per_both) {
    double change = best.end - slot->value, secant = change * per_size, before = slot->secant;
    slot->secant = secant;
    if (slot->blind) {
        /* A guess that cannot be corrected must not carry a jump onward. */
        double cautious = fabs(secant) < 2 * fabs(before) ? secant : 2 * before;
        slot->slope = secant * before > 0 ? cautious : 0.0;
    } else if (slot->smooth) {
        slot->curve = slot->totalled || slot->rated
                          ? 3 * (best.rise - change) * per_size * per_size
                          : (secant - before) * per_both;
        slot->slope = secant + slot->curve * size;
    }
}

/* Accept the step in hand. Slopes are learnt only from an informative one. */
void board_close(Board *board, bool informative) {
    double size = board->size, per_size = 1 / size, per_both = 1 / (size + board->span);
    if (board->has_flows) account(board);
    EACH_SLOT(slot, board) {
        Line best = slot->iterated ? slot->best : slot->line;
        if (informative) learn(slot, best, size, per_size, per_both);
        slot->value = best.end;
        slot->last_flat = slot->flat;
    }
}

static inline void keep(Slot *slot) {
    slot->last = slot->line.end;
    slot->last_total = slot->total;
    slot->scale = larger(slot->scale, slot->peak_share * fabs(slot->last));
}

/* Make the board's values the start of the next step. */
void board_keep(Board *board) { EACH_SLOT(slot, board) keep(slot); }

/* Judge, close and keep in one pass. Returns the largest error, and the first slot that has it. */
double board_accept(Board *board, size_t *worst) {
    const Board copy = *board; /* so that no write to a slot seems to change it */
    double per_size = 1 / copy.size, per_both = 1 / (copy.size + copy.span), largest = 0.0;
    if (copy.has_flows) account(board);
    EACH_SLOT(slot, &copy) {
        double error = error_of(&copy, slot);
        if (error > largest) largest = error, *worst = (size_t)(slot - copy.slots);
        learn(slot, slot->line, copy.size, per_size, per_both);
        slot->value = slot->line.end;
        slot->last_flat = slot->flat;
        keep(slot);
    }
    return largest;
}
