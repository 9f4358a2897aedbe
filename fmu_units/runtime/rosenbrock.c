/* With M = diag(1 for x, 0 for z) and J = dF/dy, stage i solves
 *
 *     (M / (GAMMA h) - J) k_i = F(t + TIME_i h, y + sum_j A_ij k_j)
 *                               + M sum_j C_ij k_j / h + SLOPE_i h dF/dt.
 *
 * The result is the last stage's argument plus its k, which is also the error estimate. All of it
 * is linear in F, so linear invariants such as a mass balance hold to round-off. */
#include "rosenbrock.h"

#include "differences.h"
#include "numbers.h"

enum { STAGES = ROSENBROCK_STAGES };

static const double SAFETY = 0.9, MAX_GROWTH = 6, MAX_SHRINKING = 0.2;
static const double GAMMA = 0.25;
static const double TIME[STAGES] = {0, 0.75, 0.21, 0.63, 1, 1};
static const double SLOPE[STAGES] = {0.25, -0.5, -0.023504, -0.0362, 0, 0};
static const double A[STAGES][STAGES - 1] = {
    {0},
    {3},
    {1.831036793486759, 0.4955183967433795},
    {2.304376582692669, -0.05249275245743001, -1.176798761832782},
    {-7.170454962423024, -4.741636671481785, -16.31002631330971, -1.062004044111401},
    {-7.170454962423024, -4.741636671481785, -16.31002631330971, -1.062004044111401, 1},
};
static const double C[STAGES][STAGES - 1] = {
    {0},
    {-12},
    {-8.791795173947035, -2.207865586973518},
    {10.81793056857153, 6.780270611428266, 19.53485944642410},
    {34.19095006749676, 15.49671153725963, 54.74760875964130, 14.16005392148534},
    {34.62605830930532, 15.30084976114473, 56.99955578662667, 18.40807009793095,
     -5.714285714285717},
};
static const double BEND[STAGES - 1] = {25.09876703708589, 11.62013104361867, 28.49148307714626,
                                        -5.664021568594133, 0};
static const double TWIST[STAGES - 1] = {1.638054557396973, -0.7373619806678748, 8.477918219238990,
                                         15.99253148779520, -1.882352941176471};

void rosenbrock_create(Rosenbrock *method, Simulation *simulation, const Ramps *ramps) {
    const Model *model = simulation->model;
    const Pattern *pattern = &model->pattern;
    Pool *pool = &simulation->pool;
    int size = model->state_count + model->algebraic_count;
    method->simulation = simulation;
    method->ramps = ramps;
    method->size = size;
    method->entry_count = size ? pattern->column_start[size] : 0;
    lu_create(&method->lu, pattern, pool);
    method->v = pool_doubles(pool, model->slot_count);
    method->jacobian = pool_doubles(pool, method->entry_count + size);
    method->matrix = pool_doubles(pool, method->entry_count);
    method->magnitudes = pool_doubles(pool, size);
    method->start = pool_doubles(pool, CUBIC_TERMS * size);
    if (!method->start) return;
    method->change = method->start + size;
    method->bend = method->change + size;
    method->twist = method->bend + size;
    for (int i = 0; i < STAGES; i++) method->stages[i] = pool_doubles(pool, size);

    method->diagonal = pool_ints(pool, model->state_count);
    for (int i = 0; method->diagonal && i < model->state_count; i++) {
        int p = pattern->column_start[i];
        while (pattern->row[p] != i) p++;
        method->diagonal[i] = p;
    }
}

static void mend_time_slope(Rosenbrock *method, const Equations *equations) {
    double *slope = method->jacobian + method->entry_count, time = method->start_time;
    if (all_finite(slope, method->size)) return;
    double shift = DIFFERENCE_SHIFT * larger(fabs(time), method->simulation->state->step_size);
    equations->function(method->v, equations->base, equations->work);
    ramps_move(method->ramps, method->v, time + shift);
    equations->function(method->v, slope, equations->work);
    for (int i = 0; i < method->size; i++) slope[i] = (slope[i] - equations->base[i]) / shift;
    drop_non_finite(slope, method->size);
}

void rosenbrock_begin(Rosenbrock *method) {
    const Simulation *simulation = method->simulation;
    const Model *model = simulation->model;
    double *v = method->v;
    copy_doubles(v, simulation->state->v, model->slot_count);
    method->start_time = v[SLOT_TIME];
    if (method->size == 0) return;
    for (int i = 0; i < method->size; i++) {
        method->start[i] = v[model->first_unknown + i];
        method->magnitudes[i] = v[model->unknowns[i].nominal_slot] + fabs(method->start[i]);
    }
    model->jacobian(v, method->jacobian, simulation->work);
    Equations equations = {model->rates,     &model->pattern,   model->unknowns,
                           simulation->work, method->stages[0], method->stages[1]};
    mend_jacobian(&equations, v, method->jacobian);
    mend_time_slope(method, &equations);
}

static const double *first_rates(const Rosenbrock *method) {
    return method->v + method->simulation->model->first_rate;
}

static double norm(Rosenbrock *method, const double *values, int count) {
    double largest = 0;
    for (int i = 0; i < count; i++) {
        double size = is_finite(values[i]) ? fabs(values[i]) / method->magnitudes[i] : INFINITY;
        if (size > largest) {
            largest = size;
            method->worst = i;
        }
    }
    return largest / method->simulation->state->tolerance;
}

static inline double combine(const Rosenbrock *method, const double *weights, int count, int i) {
    double sum = 0;
    for (int j = 0; j < count; j++) sum += weights[j] * method->stages[j][i];
    return sum;
}

static bool factor(Rosenbrock *method, double h) {
    for (int p = 0; p < method->entry_count; p++) method->matrix[p] = -method->jacobian[p];
    for (int i = 0; i < method->simulation->model->state_count; i++)
        method->matrix[method->diagonal[i]] += 1 / (GAMMA * h);
    return lu_factor(&method->lu, method->matrix, method->magnitudes);
}

static inline void solve_stage(Rosenbrock *method, int stage, double h) {
    const Model *model = method->simulation->model;
    const double *time_slope = method->jacobian + method->entry_count;
    double *k = method->stages[stage], per_h = 1 / h;
    if (stage == 0) { /* at a consistent point, f is known and g is zero */
        for (int i = 0; i < method->size; i++)
            k[i] = i < model->state_count ? first_rates(method)[i] : 0;
    } else {
        double time = TIME[stage] == 1 ? method->end_time : method->start_time + TIME[stage] * h;
        ramps_move(method->ramps, method->v, time);
        double *y = method->v + model->first_unknown;
        for (int i = 0; i < method->size; i++)
            y[i] = method->start[i] + combine(method, A[stage], stage, i);
        model->rates(method->v, k, method->simulation->work);
        for (int i = 0; i < model->state_count; i++)
            k[i] += combine(method, C[stage], stage, i) * per_h;
    }
    for (int i = 0; i < method->size; i++) k[i] += SLOPE[stage] * h * time_slope[i];
    lu_solve(&method->lu, k);
}

double rosenbrock_try(Rosenbrock *method, double end_time) {
    double h = end_time - method->start_time;
    method->end_time = end_time;
    if (method->size == 0) return 0;
    if (!factor(method, h)) return INFINITY;
    for (int stage = 0; stage < STAGES; stage++) solve_stage(method, stage, h);

    const double *error = method->stages[STAGES - 1];
    for (int i = 0; i < method->size; i++) {
        method->change[i] = combine(method, A[STAGES - 1], STAGES - 1, i) + error[i];
        method->bend[i] = combine(method, BEND, STAGES - 1, i);
        method->twist[i] = combine(method, TWIST, STAGES - 1, i);
    }
    return norm(method, error, method->size);
}

/* Square roots, unlike pow, give the same bits on every platform. */
double rosenbrock_step_factor(double error) {
    double factor = error > 0 ? SAFETY / sqrt(sqrt(error)) : MAX_GROWTH;
    return smaller(MAX_GROWTH, larger(MAX_SHRINKING, factor));
}

/* The cubic's defect in the equations, solved with the step's own matrix. That gives a stiff or
 * algebraic unknown's distance from where it belongs, and the others' drift in part of the step. */
double rosenbrock_dense_error(Rosenbrock *method) {
    static const double PLACES[] = {0.28, 0.76};
    const Model *model = method->simulation->model;
    double h = method->end_time - method->start_time, *defect = method->stages[0], error = 0;
    for (size_t n = 0; n < sizeof PLACES / sizeof *PLACES; n++) {
        double s = PLACES[n];
        rosenbrock_interpolate(method, method->start_time + s * h, method->v);
        model->rates(method->v, defect, method->simulation->work);
        for (int i = 0; i < model->state_count; i++) {
            double curve = (1 - 2 * s) * method->bend[i] + s * (2 - 3 * s) * method->twist[i];
            defect[i] -= (method->change[i] + curve) / h;
        }
        lu_solve(&method->lu, defect);
        error = larger(error, norm(method, defect, method->size));
    }
    return error;
}

void rosenbrock_try_line(Rosenbrock *method, double end_time) {
    double h = end_time - method->start_time;
    method->end_time = end_time;
    if (method->size == 0) return;
    /* The first stage gives the slope of z, so that z too can pass a limit. */
    bool has_slope = factor(method, h);
    if (has_slope) solve_stage(method, 0, h);
    for (int i = 0; i < method->size; i++) {
        if (i < method->simulation->model->state_count)
            method->change[i] = h * first_rates(method)[i];
        else
            method->change[i] = has_slope ? method->stages[0][i] / GAMMA : 0;
        method->bend[i] = method->twist[i] = 0;
    }
    drop_non_finite(method->change, method->size);
}

bool rosenbrock_land_on_zero(Rosenbrock *method) {
    int first = -1;
    double share = 1;
    for (int i = 0; i < method->simulation->model->state_count; i++) {
        double own = method->change[i] != 0 ? -method->start[i] / method->change[i] : 0;
        if (own > 0 && own <= share) {
            share = own;
            first = i;
        }
    }
    double end_time = method->start_time + share * (method->end_time - method->start_time);
    if (first < 0 || end_time == method->start_time) return false;
    method->end_time = end_time;
    for (int i = 0; i < method->size; i++) method->change[i] *= share;
    method->change[first] = -method->start[first];
    return true;
}

void rosenbrock_interpolate(const Rosenbrock *method, double time, double *v) {
    double s = (time - method->start_time) / (method->end_time - method->start_time);
    double *y = v + method->simulation->model->first_unknown;
    ramps_move(method->ramps, v, time);
    for (int i = 0; i < method->size; i++) {
        double curve = (1 - s) * (method->bend[i] + s * method->twist[i]);
        y[i] = method->start[i] + s * (method->change[i] + curve);
    }
}

double rosenbrock_drift(Rosenbrock *method, double duration) {
    int worst = method->worst; /* a stall is still blamed on the error estimate's worst */
    double speed = norm(method, first_rates(method), method->simulation->model->state_count);
    method->worst = worst;
    return duration * speed;
}

double rosenbrock_line_error(Rosenbrock *method, const double *v) {
    const Model *model = method->simulation->model;
    double *errors = method->stages[0], duration = v[SLOT_TIME] - method->start_time;
    for (int i = 0; i < model->state_count; i++)
        errors[i] = duration * (v[model->first_rate + i] - first_rates(method)[i]);
    drop_non_finite(errors, model->state_count); /* just past a limit, rates may be undefined */
    return norm(method, errors, model->state_count);
}

double rosenbrock_distance(Rosenbrock *method, const double *v) {
    const Model *model = method->simulation->model;
    double *gaps = method->stages[0];
    for (int i = 0; i < model->state_count; i++)
        gaps[i] = v[model->first_unknown + i] - (method->start[i] + method->change[i]);
    return norm(method, gaps, model->state_count);
}
