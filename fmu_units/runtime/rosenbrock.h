/* Trial steps of RODAS4P, Steinebach's L-stable, stiffly accurate Rosenbrock method of order 4,
 * with an error estimate and dense output of order 3. It leaves the simulation's slots alone. */
#ifndef STEAMCOSIM_ROSENBROCK_H
#define STEAMCOSIM_ROSENBROCK_H

#include "ramps.h"

enum { ROSENBROCK_STAGES = 6 };

typedef struct {
    Simulation *simulation;
    const Ramps *ramps;
    int size, entry_count;
    int *diagonal; /* the place of each state's own entry in the Jacobian */
    SparseLu lu;

    /* The point that steps start from. In this copy of the slots, only time, y and the inputs
     * move on. */
    double *v;
    double start_time, *start, *magnitudes, *jacobian;

    /* The last trial. */
    double end_time, *matrix, *stages[ROSENBROCK_STAGES];
    double *change, *bend, *twist; /* with `start`, the cubic's coefficients, in one block */
    int worst;                     /* the unknown that was largest in the last norm */
} Rosenbrock;

void rosenbrock_create(Rosenbrock *method, Simulation *simulation, const Ramps *ramps);

/* Takes the simulation's present point, which must be consistent, as the start of trials. */
void rosenbrock_begin(Rosenbrock *method);

/* Returns the error relative to the tolerance: infinite if the model gave NaN on the way. */
double rosenbrock_try(Rosenbrock *method, double end_time);

/* By how much to change a step's length, given its error. */
double rosenbrock_step_factor(double error);

/* The error of the last trial's dense output, relative to the tolerance. */
double rosenbrock_dense_error(Rosenbrock *method);

/* Makes the trial a straight line along the slope at the start, which needs no evaluation. */
void rosenbrock_try_line(Rosenbrock *method, double end_time);

/* Cuts that line short where a state first comes to exactly zero. False if none does. */
bool rosenbrock_land_on_zero(Rosenbrock *method);

/* Writes time, inputs and y at a time within the trial to the slots `v`. */
void rosenbrock_interpolate(const Rosenbrock *method, double time, double *v);

/* These three are relative to the tolerance and cover the states. The first is how far they move
 * in `duration` at their first slope, the second the error of the straight line up to the point
 * `v`, the third how far that point is from the trial's end. */
double rosenbrock_drift(Rosenbrock *method, double duration);
double rosenbrock_line_error(Rosenbrock *method, const double *v);
double rosenbrock_distance(Rosenbrock *method, const double *v);

#endif
