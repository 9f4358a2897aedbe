/* The floor: set, step and get through function pointers, and nothing else. */
#include <stdlib.h>

#include "fmi2Functions.h"

/* Returns the last unit's output at the end. */
FMI2_Export double bare_loop(fmi2InstantiateTYPE *instantiate, fmi2SetRealTYPE *set,
                             fmi2DoStepTYPE *step, fmi2GetRealTYPE *get,
                             fmi2FreeInstanceTYPE *release, int count, int steps, double size) {
    const fmi2ValueReference u = 0, y = 1, ramp = 2;
    fmi2Component *units = calloc((size_t)count, sizeof *units);
    double value = 1.0;
    for (int i = 0; i < count; i++) units[i] = instantiate("", fmi2CoSimulation, "", "", NULL, 0, 0);
    set(units[0], &ramp, 1, &value);
    for (int n = 0; n < steps; n++) {
        value = 0.0;
        for (int i = 0; i < count; i++) {
            set(units[i], &u, 1, &value);
            step(units[i], n * size, size, fmi2True);
            get(units[i], &y, 1, &value);
        }
    }
    for (int i = 0; i < count; i++) release(units[i]);
    free(units);
    return value;
}
