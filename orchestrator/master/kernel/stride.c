/* Fixed steps one after another, for as long as nothing happens that needs a decision. */
#include "kernel.h"

/* Under Jacobi the other groups see only the guess. A second call brings the result back. */
static void swap_with_guesses(Board *board, const Course *course, const Group *group) {
    for (size_t i = 0; i < group->unit_count; i++) {
        const Unit *unit = course->units[group->first_unit + i];
        for (size_t k = 0; k < unit->slot_count; k++) {
            Slot *slot = &board->slots[unit->first_slot + k];
            Line line = slot->line;
            slot->line = slot->guess;
            slot->guess = line;
        }
    }
}

static bool step_group(Board *board, Course *course, const Group *group) {
    Unit **units = course->units + group->first_unit;
    for (size_t i = 0; group->is_hidden && i < group->unit_count; i++) board_feed(board, units[i]);
    for (size_t i = 0; i < group->unit_count; i++) {
        Unit *unit = units[i];
        course->stepped++;
        if (unit_step(board, unit, unit->can_retry ? SAVE : AS_IT_IS, !group->is_hidden) ||
            (unit->level_count && !unit_has_kept_its_levels(unit)))
            return false;
    }
    for (size_t i = 0; group->is_cycle && i < group->unit_count; i++) {
        if (board_gap(board, units[i]->first_channel, units[i]->channel_count) > group->goal)
            return false;
    }
    return true;
}

static bool step_all(Board *board, Course *course) {
    const Group *group = course->groups, *stop = group + course->group_count;
    course->stepped = 0;
    for (; group < stop && group->is_hidden; group++) {
        if (!step_group(board, course, group)) return false;
        swap_with_guesses(board, course, group);
    }
    for (const Group *hidden = course->groups; hidden < group; hidden++)
        swap_with_guesses(board, course, hidden);
    for (; group < stop; group++)
        if (!step_group(board, course, group)) return false;
    course->stepped = 0;
    return true;
}

static void accept(Board *board, Course *course) {
    size_t slot = 0;
    double error = board_accept(board, &slot);
    course->exceeded += error > 1;
    if (error > course->largest) {
        course->largest = error;
        course->largest_slot = slot;
        course->largest_time = board->time + board->size;
    }
    if (board->size < course->shortest) course->shortest = board->size;
    if (board->size > course->longest) course->longest = board->size;
}

/* Steps from the board's time to each of `ends`, and returns how many it has accepted.
   If that is not all, the first `course->stepped` units have taken the next one too. */
__attribute__((flatten)) size_t stride(Board *board, Course *course, const double *ends, size_t count) {
    for (size_t done = 0; done < count; done++) {
        double time = board->time, size = ends[done] - time;
        if (done && !course->needs_guesses)
            board_move_on(board, time, size, board->span);
        else
            board_open(board, time, size, board->span, board->span != 0);
        if (!step_all(board, course)) return done;
        accept(board, course);
        board->time = ends[done];
        board->span = board->size;
    }
    return count;
}
