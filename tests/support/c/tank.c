/* FMI 2.0 model exchange with every kind of event. It refuses calls in the wrong mode.
   The level rises by `inflow` while `open`, and empties at 1 (a state event).
   `ticks` counts periods (time events), `alarm` is inflow > 5 (an input's event),
   and `wraps` counts the step events that take 1 off `phase`, whose rate is 1. */
#include <math.h>
#include <signal.h>
#include <stdlib.h>

#include "fmi2Functions.h"

enum { LEVEL, PHASE, DECAY, D_LEVEL, D_PHASE, D_DECAY, INFLOW, PERIOD, EMPTIED_AT, REAL_COUNT };
enum { EMPTIED, TICKS, WRAPS, ALARM, FAULT, LAST_TICK, INTEGER_COUNT };
enum { NONE, ERROR, REFUSE_ONCE, CHATTER, ITERATE_FOREVER, INTERRUPT, NOT_A_NUMBER, STALE_EVENT };
enum { STARTING, EVENT, CONTINUOUS };

typedef struct {
    double reals[REAL_COUNT], time;
    int integers[INTEGER_COUNT], open, mode, full;
    const fmi2CallbackFunctions *callbacks;
} Tank;

#define TANK Tank *t = c; double *r = t->reals; int *k = t->integers; (void)r, (void)k
#define ONLY_IN(wanted) if (t->mode != wanted) return fail(t, __func__)
#define EACH for (size_t i = 0; i < n; i++)

static fmi2Status fail(Tank *t, const char *what) {
    t->callbacks->logger(t->callbacks->componentEnvironment, "tank", fmi2Error, "", "bad %s", what);
    return fmi2Error;
}

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String resources,
                              const fmi2CallbackFunctions *callbacks, fmi2Boolean visible,
                              fmi2Boolean logging) {
    if (type != fmi2ModelExchange) return NULL;
    Tank *t = malloc(sizeof(Tank));
    *t = (Tank){.reals = {[DECAY] = 1, [INFLOW] = 0.4, [PERIOD] = 0.7}, .open = 1};
    t->callbacks = callbacks;
    return t;
}

void fmi2FreeInstance(fmi2Component c) { free(c); }
fmi2Status fmi2EnterInitializationMode(fmi2Component c) { return fmi2OK; }
fmi2Status fmi2Terminate(fmi2Component c) { return fmi2OK; }

fmi2Status fmi2SetupExperiment(fmi2Component c, fmi2Boolean has_tolerance, fmi2Real tolerance,
                               fmi2Real start, fmi2Boolean has_stop, fmi2Real stop) {
    TANK;
    t->time = start;
    return fmi2OK;
}

fmi2Status fmi2ExitInitializationMode(fmi2Component c) { TANK; t->mode = EVENT; return fmi2OK; }
fmi2Status fmi2EnterEventMode(fmi2Component c) { TANK; ONLY_IN(CONTINUOUS); t->mode = EVENT; return fmi2OK; }
fmi2Status fmi2EnterContinuousTimeMode(fmi2Component c) { TANK; ONLY_IN(EVENT); t->mode = CONTINUOUS; return fmi2OK; }

fmi2Status fmi2SetTime(fmi2Component c, fmi2Real time) {
    TANK;
    if (time > (k[TICKS] + 1) * r[PERIOD]) return fail(t, "time, past an event");
    t->time = time;
    return fmi2OK;
}

fmi2Status fmi2GetReal(fmi2Component c, const fmi2ValueReference vr[], size_t n, fmi2Real v[]) { TANK; EACH v[i] = r[vr[i]]; return fmi2OK; }
fmi2Status fmi2GetInteger(fmi2Component c, const fmi2ValueReference vr[], size_t n, int v[]) { TANK; EACH v[i] = k[vr[i]]; return fmi2OK; }
fmi2Status fmi2SetInteger(fmi2Component c, const fmi2ValueReference vr[], size_t n, const int v[]) { TANK; EACH k[vr[i]] = v[i]; return fmi2OK; }
fmi2Status fmi2SetReal(fmi2Component c, const fmi2ValueReference vr[], size_t n, const fmi2Real v[]) { TANK; EACH r[vr[i]] = v[i]; return fmi2OK; }
fmi2Status fmi2GetBoolean(fmi2Component c, const fmi2ValueReference vr[], size_t n, int v[]) { TANK; EACH v[i] = t->open; return fmi2OK; }

fmi2Status fmi2SetBoolean(fmi2Component c, const fmi2ValueReference vr[], size_t n, const int v[]) {
    TANK;
    if (t->mode == CONTINUOUS) return fail(t, "discrete input outside an event");
    t->open = v[0];
    return fmi2OK;
}

fmi2Status fmi2GetContinuousStates(fmi2Component c, fmi2Real x[], size_t n) { TANK; EACH x[i] = r[i]; return fmi2OK; }
fmi2Status fmi2SetContinuousStates(fmi2Component c, const fmi2Real x[], size_t n) { TANK; ONLY_IN(CONTINUOUS); EACH r[i] = x[i]; return fmi2OK; }
fmi2Status fmi2GetNominalsOfContinuousStates(fmi2Component c, fmi2Real x[], size_t n) { EACH x[i] = 1; return fmi2OK; }

fmi2Status fmi2GetDerivatives(fmi2Component c, fmi2Real dx[], size_t n) {
    TANK;
    int fault = t->time > 0.5 ? k[FAULT] : NONE;
    if (fault == ERROR) return fail(t, "pressure");
    if (fault == REFUSE_ONCE || fault == INTERRUPT) k[FAULT] = NONE;
    if (fault == REFUSE_ONCE) return fmi2Discard;
    if (fault == INTERRUPT) raise(SIGINT);
    dx[LEVEL] = t->open ? r[INFLOW] : 0;
    dx[PHASE] = 1;
    dx[DECAY] = fault == NOT_A_NUMBER ? NAN : -r[DECAY];
    return fmi2OK;
}

fmi2Status fmi2GetEventIndicators(fmi2Component c, fmi2Real z[], size_t n) {
    TANK;
    z[0] = r[LEVEL] - 1;
    z[1] = r[INFLOW] - 5;
    return fmi2OK;
}

fmi2Status fmi2CompletedIntegratorStep(fmi2Component c, fmi2Boolean final, fmi2Boolean *event,
                                       fmi2Boolean *stop) {
    TANK;
    ONLY_IN(CONTINUOUS);
    *event = r[PHASE] > 1;
    *stop = fmi2False;
    return fmi2OK;
}

/* A full tank is only noted in the first round, so that the importer has to iterate. */
fmi2Status fmi2NewDiscreteStates(fmi2Component c, fmi2EventInfo *info) {
    TANK;
    ONLY_IN(EVENT);
    if (t->full) {
        r[LEVEL] = k[FAULT] == CHATTER ? 1 - 1e-13 : 0;
        r[EMPTIED_AT] = t->time;
        k[EMPTIED]++;
    }
    t->full = r[LEVEL] > 1;
    if (r[PHASE] > 1 && k[FAULT] != CHATTER) r[PHASE] -= 1, k[WRAPS]++;
    if (t->time >= (k[TICKS] + 1) * r[PERIOD]) k[TICKS]++;
    k[ALARM] = r[INFLOW] > 5;
    *info = (fmi2EventInfo){
        .newDiscreteStatesNeeded = t->full || k[FAULT] == ITERATE_FOREVER,
        .terminateSimulation = k[LAST_TICK] && k[TICKS] == k[LAST_TICK],
        .valuesOfContinuousStatesChanged = fmi2True,
        .nextEventTimeDefined = fmi2True,
        .nextEventTime = (k[FAULT] == STALE_EVENT ? 1 : k[TICKS] + 1) * r[PERIOD],
    };
    return fmi2OK;
}

fmi2Status fmi2GetFMUstate(fmi2Component c, fmi2FMUstate *state) {
    if (!*state) *state = malloc(sizeof(Tank));
    *(Tank *)*state = *(Tank *)c;
    return fmi2OK;
}

fmi2Status fmi2SetFMUstate(fmi2Component c, fmi2FMUstate state) { *(Tank *)c = *(Tank *)state; return fmi2OK; }
fmi2Status fmi2FreeFMUstate(fmi2Component c, fmi2FMUstate *state) { free(*state); return fmi2OK; }
