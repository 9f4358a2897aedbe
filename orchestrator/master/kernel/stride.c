/* Fixed steps one after another, for as long as nothing happens that needs a decision. */
#include <time.h>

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

/* Open the step to `end`, and take all but the trailing units through it. */
bool course_try(Board *board, Course *course, double end) {
    const Group *stop = course->groups + course->group_count;
    double time = board->time;
    course->is_open = true;
    if (course->done && !course->needs_guesses)
        board_move_on(board, time, end - time, board->span);
    else
        board_open(board, time, end - time, board->span, board->span != 0);
    for (const Group *group = course->groups; group < stop; group++) {
        if (!step_group(board, course, group)) return false;
        if (group->is_hidden) swap_with_guesses(board, course, group);
    }
    for (const Group *group = course->groups; group < stop && group->is_hidden; group++)
        swap_with_guesses(board, course, group);
    return true;
}

/* Step the trailing units, and accept the step. */
bool course_finish(Board *board, Course *course, double end) {
    size_t slot = 0;
    if (!step_group(board, course, &course->trailing)) return false;
    double error = board_accept(board, &slot);
    course->exceeded += error > 1;
    if (error > course->largest) {
        course->largest = error;
        course->largest_slot = slot;
        course->largest_time = board->time + board->size;
    }
    if (board->size < course->shortest) course->shortest = board->size;
    if (board->size > course->longest) course->longest = board->size;
    course->is_open = false;
    course->stepped = 0;
    course->done++;
    board->time = end;
    board->span = board->size;
    return true;
}

/* From the board's time to each of `ends`, but for a second at most: units may turn slow, and
   Ctrl-C waits for the return. */
__attribute__((flatten)) void course_stride(Board *board, Course *course, const double *ends,
                                            size_t count) {
    time_t began = time(NULL);
    for (size_t i = 0; i < count; i++) {
        if (!course_try(board, course, ends[i]) || !course_finish(board, course, ends[i])) return;
        if (time(NULL) != began) return;
    }
}
