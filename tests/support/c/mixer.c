/* FMI 3.0 co-simulation: y integrates gain * weights * u, with n columns, and each type is stored. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fmi3Functions.h"

enum { GAIN, N, U, WEIGHTS, Y, STOP_TIME, RESOURCES, MAX_N = 4 };

typedef struct {
    fmi3Float64 doubles[RESOURCES][2 * MAX_N];
    fmi3UInt64 uint64s[2];
    fmi3Float32 Float32;
    fmi3Int8 Int8;
    fmi3UInt8 UInt8;
    fmi3Int16 Int16;
    fmi3UInt16 UInt16;
    fmi3Int32 Int32;
    fmi3UInt32 UInt32;
    fmi3Int64 Int64;
    fmi3Boolean flags[3];
    char texts[2][32], resources[1024];
    fmi3Byte blob[32];
    size_t blob_size;
    int configuring;
    fmi3InstanceEnvironment environment;
    fmi3LogMessageCallback log;
} Mixer;

#define MIXER Mixer *m = instance
#define REFERENCES fmi3Instance instance, const fmi3ValueReference vr[], size_t n
#define ACCESSORS(T, place, expected) \
    fmi3Status fmi3Get##T(REFERENCES, fmi3##T v[], size_t count) { \
        MIXER; \
        for (size_t i = 0; i < n; i++) \
            for (size_t j = 0; j < (expected); j++, count--) *v++ = place; \
        return count ? fmi3Error : fmi3OK; \
    } \
    fmi3Status fmi3Set##T(REFERENCES, const fmi3##T v[], size_t count) { \
        MIXER; \
        if (vr[0] <= N && !m->configuring) return fmi3Error; \
        for (size_t i = 0; i < n; i++) \
            for (size_t j = 0; j < (expected); j++, count--) place = *v++; \
        return count ? fmi3Error : fmi3OK; \
    }
#define SCALAR(T) ACCESSORS(T, m->T, 1)

static size_t size_of(Mixer *m, fmi3ValueReference vr) {
    return vr == U ? m->uint64s[1] : vr == WEIGHTS ? 2 * m->uint64s[1] : vr == Y ? 2 : 1;
}

SCALAR(Float32) SCALAR(Int8) SCALAR(UInt8) SCALAR(Int16) SCALAR(UInt16)
SCALAR(Int32) SCALAR(UInt32) SCALAR(Int64)
ACCESSORS(UInt64, m->uint64s[vr[i] == N], 1)
ACCESSORS(Boolean, m->flags[j], 3)
ACCESSORS(Float64, m->doubles[vr[i]][j], size_of(m, vr[i]))

fmi3Status fmi3GetString(REFERENCES, fmi3String v[], size_t count) {
    MIXER;
    for (size_t i = 0; i < count; i++) v[i] = vr[0] == RESOURCES ? m->resources : m->texts[i];
    return fmi3OK;
}

fmi3Status fmi3SetString(REFERENCES, const fmi3String v[], size_t count) {
    MIXER;
    for (size_t i = 0; i < count; i++) snprintf(m->texts[i], sizeof m->texts[i], "%s", v[i]);
    return fmi3OK;
}

fmi3Status fmi3GetBinary(REFERENCES, size_t sizes[], fmi3Binary v[], size_t count) {
    MIXER;
    sizes[0] = m->blob_size;
    v[0] = m->blob;
    return fmi3OK;
}

fmi3Status fmi3SetBinary(REFERENCES, const size_t sizes[], const fmi3Binary v[], size_t count) {
    MIXER;
    memcpy(m->blob, v[0], m->blob_size = sizes[0]);
    return fmi3OK;
}

fmi3Instance fmi3InstantiateCoSimulation(
    fmi3String name, fmi3String token, fmi3String resources, fmi3Boolean visible,
    fmi3Boolean logging, fmi3Boolean event_mode, fmi3Boolean early_return,
    const fmi3ValueReference required[], size_t required_count, fmi3InstanceEnvironment environment,
    fmi3LogMessageCallback log, fmi3IntermediateUpdateCallback update) {
    if (strcmp(token, "mixer") != 0 || event_mode || early_return) return NULL;
    Mixer *m = malloc(sizeof(Mixer));
    *m = (Mixer){
        .doubles = {[GAIN] = {1}, [U] = {1, 1}, [WEIGHTS] = {1, 2, 3, 4}, [STOP_TIME] = {100}},
        .uint64s = {0, 2}, .texts = {"a b", "c"}, .environment = environment, .log = log,
    };
    snprintf(m->resources, sizeof m->resources, "%s", resources);
    return m;
}

void fmi3FreeInstance(fmi3Instance instance) { free(instance); }
fmi3Status fmi3EnterConfigurationMode(fmi3Instance instance) { MIXER; m->configuring = 1; return fmi3OK; }
fmi3Status fmi3ExitConfigurationMode(fmi3Instance instance) { MIXER; m->configuring = 0; return fmi3OK; }
fmi3Status fmi3ExitInitializationMode(fmi3Instance instance) { return fmi3OK; }
fmi3Status fmi3Terminate(fmi3Instance instance) { return fmi3OK; }

fmi3Status fmi3EnterInitializationMode(fmi3Instance instance, fmi3Boolean has_tolerance,
                                       fmi3Float64 tolerance, fmi3Float64 start,
                                       fmi3Boolean has_stop, fmi3Float64 stop) {
    MIXER;
    return m->configuring ? fmi3Error : fmi3OK;
}

static double rate(Mixer *m, size_t row) {
    double sum = 0;
    size_t n = m->uint64s[1];
    for (size_t j = 0; j < n; j++) sum += m->doubles[WEIGHTS][row * n + j] * m->doubles[U][j];
    return m->doubles[GAIN][0] * sum;
}

fmi3Status fmi3GetOutputDerivatives(REFERENCES, const fmi3Int32 orders[], fmi3Float64 v[],
                                    size_t count) {
    for (size_t row = 0; row < count; row++) v[row] = rate(instance, row);
    return count == 2 && orders[0] == 1 ? fmi3OK : fmi3Error;
}

fmi3Status fmi3DoStep(fmi3Instance instance, fmi3Float64 t, fmi3Float64 h, fmi3Boolean final,
                      fmi3Boolean *event, fmi3Boolean *stop, fmi3Boolean *early,
                      fmi3Float64 *reached) {
    MIXER;
    if (h > 10) {
        m->log(m->environment, fmi3Discard, NULL, "100%s too long, #r1#");
        return fmi3Discard;
    }
    *event = *early = fmi3False;
    *stop = t + h >= m->doubles[STOP_TIME][0];
    *reached = *stop ? m->doubles[STOP_TIME][0] : t + h;
    for (size_t row = 0; row < 2; row++) m->doubles[Y][row] += (*reached - t) * rate(m, row);
    return fmi3OK;
}

fmi3Status fmi3GetFMUState(fmi3Instance instance, fmi3FMUState *state) {
    if (!*state) *state = malloc(sizeof(Mixer));
    *(Mixer *)*state = *(Mixer *)instance;
    return fmi3OK;
}

fmi3Status fmi3SetFMUState(fmi3Instance instance, fmi3FMUState state) { MIXER; *m = *(Mixer *)state; return fmi3OK; }
fmi3Status fmi3FreeFMUState(fmi3Instance instance, fmi3FMUState *state) { free(*state); return fmi3OK; }
