#include "search.h"

#include "assertions.h"
#include "numbers.h"
#include "relations.h"

/* Off centre, so that a period which divides the step cannot hide. */
static const double MIDDLE = 0.4472135954999579;
/* The ratio between successive looks just after an event. */
static const double LADDER = 64;
/* An event is put this many times its blur past the crossing, or round-off would undo it. */
static const double CLEARANCE = 16;
/* Jumps and noise in an operand never look smooth; after this many, a step stops refining. */
enum { MAX_ROUGH_SPOTS = 8 };

void search_create(Search *search, Simulation *simulation, const Rosenbrock *method) {
    const Model *model = simulation->model;
    search->simulation = simulation;
    search->method = method;
    for (int i = 0; i < model->relation_count; i++)
        if (!relation_is_timed(&model->relations[i])) search->has_crossings = true;
    search->left.operands = pool_doubles(&simulation->pool, model->relation_count);
    search->middle.operands = pool_doubles(&simulation->pool, model->relation_count);
    search->right.operands = pool_doubles(&simulation->pool, model->relation_count);
    search->slopes = pool_doubles(&simulation->pool, model->relation_count);
}

static Finding look_at(Search *search, Look *look, double time) {
    Simulation *simulation = search->simulation;
    rosenbrock_interpolate(search->method, time, simulation->state->v);
    bool sound = simulation_evaluate(simulation);
    bool due = relations_crossed(simulation) || assertions_due(simulation);
    relations_read_operands(simulation->model, simulation->state->v, look->operands);
    search->looks++;
    look->time = time;
    look->finding = due ? FOUND_EVENT : sound ? FOUND_NOTHING : FOUND_FAULT;
    return look->finding;
}

static void swap(Look *a, Look *b) {
    Look kept = *a;
    *a = *b;
    *b = kept;
}

/* Moves the left end up to a look at which nothing is due. */
static void pass(Search *search, Look *look) {
    swap(&search->left, look);
    relations_observe(search->simulation, search->left.operands);
}

/* Where between left and right the first relation crosses by a secant, as a fraction. `bias`
 * weighs the right end against the left. */
static double estimate_crossing(const Search *search, double bias) {
    const Simulation *simulation = search->simulation;
    const Model *model = simulation->model;
    double first = INFINITY;
    for (int i = 0; i < model->relation_count; i++) {
        double left = search->left.operands[i], right = search->right.operands[i];
        if (!relation_is_crossed(simulation, i, right)) continue;
        double threshold = relation_threshold(&model->relations[i], simulation->state->v, right);
        double before = fabs(left - threshold), after = bias * fabs(right - threshold);
        first = smaller(first, before / (before + after));
    }
    return first <= 1 ? first : 0.5;
}

/* How far the middle look lies off the straight line between the other two. */
static double bend(const Search *search, int relation, double fraction) {
    double left = search->left.operands[relation], right = search->right.operands[relation];
    return fabs(search->middle.operands[relation] - left - fraction * (right - left));
}

/* For how long round-off blurs a crossing, judged by looks too close together for a true bend. */
static double measure_blur(const Search *search, double fraction) {
    const Simulation *simulation = search->simulation;
    const History *histories = state_histories(simulation->state, simulation->model);
    double blur = 0;
    for (int i = 0; i < simulation->model->relation_count; i++) {
        if (!relation_is_crossed(simulation, i, search->right.operands[i])) continue;
        double noise = bend(search, i, fraction);
        bool is_jump = noise > MAX_ROUND_OFF * histories[i].size;
        if (!is_jump) blur = larger(blur, noise / search->slopes[i]);
    }
    return blur;
}

/* Narrows the bracket by the Illinois method, and by halving where that stalls or has no operand
 * to go by. Returns the blur of the crossing. */
static double narrow(Search *search) {
    Look *left = &search->left, *right = &search->right;
    double first_width = right->time - left->time, checked_width = first_width;
    double bias = 1, blur = 0;
    for (int i = 0; i < search->simulation->model->relation_count; i++)
        search->slopes[i] = fabs(right->operands[i] - left->operands[i]) / first_width;

    for (int iteration = 1; right->time - left->time > search->resolution; iteration++) {
        double width = right->time - left->time, fraction = estimate_crossing(search, bias);
        if (iteration % 4 == 0) {
            if (width > checked_width / 4) fraction = 0.5;
            checked_width = width;
        }
        double margin = search->resolution / 2;
        double time = left->time + larger(margin, smaller(fraction * width, width - margin));
        Finding finding = look_at(search, &search->middle, time);
        if ((time - left->time) * (right->time - time) < 1e-14 * first_width * first_width)
            blur = larger(blur, measure_blur(search, (time - left->time) / width));
        if (finding == FOUND_EVENT) {
            swap(right, &search->middle);
            bias = bias > 1 ? 2 * bias : 1.0625;
        } else {
            pass(search, &search->middle);
            bias = bias < 1 ? bias / 2 : 0.9375;
        }
    }
    return blur;
}

/* Goes to what the right look found: for an event, to just past its first instant. */
static Finding locate(Search *search) {
    Look *right = &search->right;
    if (right->finding == FOUND_EVENT) {
        double last = right->time, blur = narrow(search);
        double clear = smaller(last, right->time + CLEARANCE * blur);
        bool due = look_at(search, &search->middle, clear) == FOUND_EVENT;
        if (due && (clear == right->time || simulation_is_sound(search->simulation)))
            return FOUND_EVENT;
    }
    return look_at(search, right, right->time);
}

/* Above 1 if some operand bends so much, so near its threshold, that it might cross unseen. */
static double roughness(const Search *search) {
    State *state = search->simulation->state;
    const Model *model = search->simulation->model;
    double worst = 0;
    for (int i = 0; i < model->relation_count; i++) {
        const Relation *relation = &model->relations[i];
        double a = search->left.operands[i], m = search->middle.operands[i];
        double b = search->right.operands[i];
        if (relation_is_timed(relation)) continue;
        double threshold = relation_threshold(relation, state->v, m);
        double clearance = smaller(fabs(m - threshold), fabs(a - threshold));
        clearance = smaller(clearance, fabs(b - threshold));
        double noise = NEGLIGIBLE_EXCURSION * state_histories(state, model)[i].size;
        double allowed = larger(noise, 0.1 * larger(fabs(b - a), clearance));
        worst = larger(worst, bend(search, i, MIDDLE) / allowed);
    }
    return worst;
}

/* An operand that has just crossed may return at once, and only briefly. */
static Finding climb_ladder(Search *search) {
    double start = search->method->start_time;
    double reach = smaller(search->simulation->state->look_spacing,
                           search->method->end_time - start);
    for (double gap = LADDER * search->resolution; gap < reach / 8; gap *= LADDER) {
        if (look_at(search, &search->right, start + gap) != FOUND_NOTHING) return locate(search);
        pass(search, &search->right);
    }
    return FOUND_NOTHING;
}

/* Covers the step with panels of three looks each. Their width is controlled like a step size,
 * since an operand may vary much faster than the states do. */
static Finding scan(Search *search) {
    double *spacing = &search->simulation->state->look_spacing, end = search->method->end_time;
    double finest = larger(1e-6 * (end - search->left.time), LADDER * search->resolution);
    int rough_spots = 0;
    while (search->left.time < end) {
        *spacing = search->has_crossings ? larger(*spacing, finest) : INFINITY;
        double left = search->left.time;
        double right = left + 1.25 * *spacing >= end ? end : left + *spacing;
        double width = right - left;
        look_at(search, &search->middle, left + MIDDLE * width);
        look_at(search, &search->right, right);

        double rough = rough_spots < MAX_ROUGH_SPOTS ? roughness(search) : 0;
        if (rough > 1 && width > 2 * finest) {
            *spacing = width / 3;
            continue;
        }
        if (rough > 1) rough_spots++;
        if (rough < 0.25 || rough > 1) *spacing = larger(*spacing, 2 * width);

        if (search->middle.finding != FOUND_NOTHING) {
            /* A fault may be explained by an event that shows only a little later. */
            if (search->middle.finding == FOUND_EVENT || search->right.finding != FOUND_EVENT)
                swap(&search->right, &search->middle);
            return locate(search);
        }
        pass(search, &search->middle);
        if (search->right.finding != FOUND_NOTHING) return locate(search);
        pass(search, &search->right);
    }
    return FOUND_NOTHING;
}

Finding search_step(Search *search) {
    const Rosenbrock *method = search->method;
    const Model *model = search->simulation->model;
    const State *state = search->simulation->state;
    double latest = larger(fabs(method->start_time), fabs(method->end_time));
    search->resolution = larger(DBL_MIN, 4 * DBL_EPSILON * latest);
    search->looks = 0;
    search->left.time = method->start_time;
    relations_read_operands(model, method->v, search->left.operands);

    if (search->has_crossings) {
        relations_observe(search->simulation, search->left.operands);
        Finding finding = state->just_crossed ? climb_ladder(search) : FOUND_NOTHING;
        return finding == FOUND_NOTHING ? scan(search) : finding;
    }
    /* A step far shorter than its error allows is almost straight, so its end tells all. */
    bool straight = 4 * (method->end_time - method->start_time) < state->step_size;
    if (model->assertion_count > 0 && !straight) return scan(search);
    Finding finding = look_at(search, &search->right, method->end_time);
    return finding == FOUND_EVENT ? locate(search) : finding;
}
