/* y = u + ramp * time. It costs next to nothing, so that a master's own cost shows.
   chain.py adds empty bodies for the rest of the functions that importers look for. */
#include <stdlib.h>

#include "fmi2Functions.h"

enum { U, Y, RAMP, TIME, COUNT };
typedef struct {
    double reals[COUNT];
} State;

const char *fmi2GetVersion(void) { return fmi2Version; }

const char *fmi2GetTypesPlatform(void) { return fmi2TypesPlatform; }

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String resources,
                              const fmi2CallbackFunctions *callbacks, fmi2Boolean visible,
                              fmi2Boolean logging) {
    return calloc(1, sizeof(State));
}

void fmi2FreeInstance(fmi2Component c) { free(c); }

fmi2Status fmi2SetReal(fmi2Component c, const fmi2ValueReference vr[], size_t n, const double v[]) {
    for (size_t i = 0; i < n; i++) ((State *)c)->reals[vr[i]] = v[i];
    return fmi2OK;
}

fmi2Status fmi2GetReal(fmi2Component c, const fmi2ValueReference vr[], size_t n, double v[]) {
    double *reals = ((State *)c)->reals;
    reals[Y] = reals[U] + reals[RAMP] * reals[TIME];
    for (size_t i = 0; i < n; i++) v[i] = reals[vr[i]];
    return fmi2OK;
}

fmi2Status fmi2DoStep(fmi2Component c, fmi2Real time, fmi2Real size, fmi2Boolean is_final) {
    ((State *)c)->reals[TIME] = time + size;
    return fmi2OK;
}

fmi2Status fmi2GetFMUstate(fmi2Component c, fmi2FMUstate *state) {
    if (!*state && !(*state = malloc(sizeof(State)))) return fmi2Error;
    *(State *)*state = *(State *)c;
    return fmi2OK;
}

fmi2Status fmi2SetFMUstate(fmi2Component c, fmi2FMUstate state) {
    *(State *)c = *(State *)state;
    return fmi2OK;
}

fmi2Status fmi2FreeFMUstate(fmi2Component c, fmi2FMUstate *state) {
    free(*state);
    *state = NULL;
    return fmi2OK;
}
