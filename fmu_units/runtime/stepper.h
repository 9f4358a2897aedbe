/* A communication step: internal steps under error control, from event to event. */
#ifndef STEAMCOSIM_STEPPER_H
#define STEAMCOSIM_STEPPER_H

#include "stride.h"

typedef struct {
    Simulation *simulation;
    Ramps ramps;
    Rosenbrock method;
    Search search;
    Strider strider;

    /* Within one communication step. */
    double span;      /* its length */
    double milestone; /* the time to reach before `effort` runs out */
    int effort;
    bool blocked;          /* the last failed trial met NaN or unsolved equations */
    double violation_time; /* where a trial last found an assertion to fail */
    int doubts;            /* how often that was not believed */
} Stepper;

void stepper_create(Stepper *stepper, Simulation *simulation);

/* Advances to exactly `end_time`, unless the model terminates or fails before. */
bool stepper_advance(Stepper *stepper, double end_time);

#endif
