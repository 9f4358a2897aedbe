/* The FMI functions that take an instance from its creation, step by step, to its end. */
#include "events.h"
#include "instance.h"
#include "numbers.h"

/* Below this, round-off would swamp the error estimate. */
static const double MIN_TOLERANCE = 1e-13;

const char *fmi2GetTypesPlatform(void) { return fmi2TypesPlatform; }

const char *fmi2GetVersion(void) { return fmi2Version; }

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid,
                              fmi2String resources, const fmi2CallbackFunctions *callbacks,
                              fmi2Boolean visible, fmi2Boolean logging_on) {
    (void)resources; /* a compiled model reads no files */
    (void)visible;
    const Model *model = &steamcosim_model;
    bool has_name = name && name[strspn(name, " \t\r\n")];
    Logger logger = {.instance_name = has_name ? name : model->name};
    if (callbacks) {
        logger.callback = callbacks->logger;
        logger.environment = callbacks->componentEnvironment;
    }
    log_enable_all(&logger, logging_on);

    Instance *instance = NULL;
    if (!has_name)
        log_message(&logger, LOG_ERROR, "%s: the instance needs a name.", __func__);
    else if (type != fmi2CoSimulation && type != fmi2ModelExchange)
        log_message(&logger, LOG_ERROR, "%s: the type must be co-simulation or model exchange.",
                    __func__);
    else if (!guid || strcmp(guid, model->guid))
        log_message(&logger, LOG_ERROR,
                    "%s: expected the GUID %s but got %s. The model description and the binary "
                    "are not from the same build.",
                    __func__, model->guid, guid ? guid : "none");
    else if (!(instance = instance_create(model, &logger, type == fmi2ModelExchange)))
        log_message(&logger, LOG_ERROR, "%s: out of memory.", __func__);
    return instance;
}

void fmi2FreeInstance(fmi2Component component) {
    if (component) instance_free(component);
}

fmi2Status fmi2SetDebugLogging(fmi2Component component, fmi2Boolean logging_on, size_t count,
                               const fmi2String categories[]) {
    Instance *instance = instance_enter(component, CALL_SET_DEBUG_LOGGING, __func__);
    if (!instance || !instance_require(instance, count == 0 || categories)) return fmi2Error;
    Logger *logger = &instance->simulation.logger;
    if (count == 0) log_enable_all(logger, logging_on);
    for (size_t i = 0; i < count; i++) {
        if (!instance_require(instance, categories[i])) return fmi2Error;
        LogCategory category = log_category(categories[i]);
        if (category == LOG_CATEGORY_COUNT)
            return instance_refuse(instance, "the model description lists no log category %s.",
                                   categories[i]);
        logger->enabled[category] = logging_on;
    }
    return fmi2OK;
}

fmi2Status fmi2SetupExperiment(fmi2Component component, fmi2Boolean has_tolerance,
                               fmi2Real tolerance, fmi2Real start_time, fmi2Boolean has_stop_time,
                               fmi2Real stop_time) {
    Instance *instance = instance_enter(component, CALL_SETUP_EXPERIMENT, __func__);
    if (!instance) return fmi2Error;
    if (has_tolerance && !(tolerance >= 0 && is_finite(tolerance)))
        return instance_refuse(instance, "the tolerance must be positive, but is %g.", tolerance);
    if (!is_finite(start_time))
        return instance_refuse(instance, "the start time must be finite, but is %g.", start_time);
    if (has_stop_time && !(stop_time >= start_time))
        return instance_refuse(instance, "the stop time %g s is not after the start time %g s.",
                               stop_time, start_time);

    State *state = instance->simulation.state;
    /* Some hosts pass zero for "no tolerance". */
    bool chosen = has_tolerance && tolerance > 0;
    state->tolerance = chosen ? larger(tolerance, MIN_TOLERANCE) : DEFAULT_TOLERANCE;
    state->v[SLOT_TIME] = state->start_time = start_time;
    state->stop_time = has_stop_time ? stop_time : INFINITY;
    instance_touch(instance);
    return fmi2OK;
}

static fmi2Status change_mode(Instance *instance, Mode mode) {
    if (!instance) return fmi2Error;
    instance->simulation.state->mode = mode;
    return fmi2OK;
}

fmi2Status fmi2EnterInitializationMode(fmi2Component component) {
    return change_mode(instance_enter(component, CALL_ENTER_INITIALIZATION_MODE, __func__),
                       MODE_INITIALIZING);
}

fmi2Status fmi2ExitInitializationMode(fmi2Component component) {
    Instance *instance = instance_enter(component, CALL_EXIT_INITIALIZATION_MODE, __func__);
    if (!instance) return fmi2Error;
    Simulation *simulation = &instance->simulation;
    bool started = events_start(simulation);
    if (!simulation->state->is_exchange)
        return instance_conclude(instance, started && events_apply_changes(simulation),
                                 MODE_STEPPING);
    simulation->state->completed_time = simulation->state->v[SLOT_TIME];
    return instance_conclude(instance, started, MODE_EVENT);
}

fmi2Status fmi2Terminate(fmi2Component component) {
    Instance *instance = instance_enter(component, CALL_TERMINATE, __func__);
    if (instance && instance->simulation.state->mode == MODE_CONTINUOUS)
        exchange_evaluate(&instance->exchange);
    return change_mode(instance, MODE_TERMINATED);
}

fmi2Status fmi2Reset(fmi2Component component) {
    Instance *instance = instance_enter(component, CALL_RESET, __func__);
    if (!instance) return fmi2Error;
    state_reset(instance->simulation.state, instance->simulation.model);
    instance_touch(instance);
    return fmi2OK;
}

fmi2Status fmi2DoStep(fmi2Component component, fmi2Real time, fmi2Real step,
                      fmi2Boolean no_rollback) {
    (void)no_rollback;
    Instance *instance = instance_enter(component, CALL_DO_STEP, __func__);
    if (!instance) return fmi2Error;
    State *state = instance->simulation.state;
    double now = state->v[SLOT_TIME], end = time + step;
    /* A host that adds up its steps may end with what rounding has left over. */
    if (step <= 0 && larger(-step, fabs(time - now)) < state_time_slack(state) && is_finite(time))
        return fmi2OK;
    if (!(step > 0 && is_finite(step)))
        return instance_refuse(instance, "the step must be positive and finite, but is %g s.",
                               step);
    double slack = state_time_slack(state) + 1e-8 * step;
    if (!(fabs(time - now) <= slack))
        return instance_refuse(instance,
                               "the step starts at t = %g s, but the FMU is at t = %g s: a gap of "
                               "%g s. Start each step where the last one ended.",
                               time, now, time - now);
    if (end > state->stop_time + slack + 1e-9 * (now - state->start_time))
        return instance_refuse(instance,
                               "the step ends at t = %g s, after the stop time of %g s that "
                               "fmi2SetupExperiment declared.",
                               end, state->stop_time);

    bool advanced = stepper_advance(&instance->stepper, end);
    fmi2Status status = instance_conclude(instance, advanced, MODE_STEPPING);
    if (status == fmi2Error || !state->terminating) return status;
    state->mode = MODE_STEP_FAILED;
    return fmi2Discard;
}

fmi2Status fmi2CancelStep(fmi2Component component) {
    instance_enter(component, CALL_CANCEL_STEP, __func__);
    return fmi2Error;
}

/* fmi2OK if the inquiry can be answered. */
static fmi2Status inquire(fmi2Component component, const char *function, bool known,
                          const void *value) {
    Instance *instance = instance_enter(component, CALL_GET_STATUS, function);
    if (!instance || !instance_require(instance, value)) return fmi2Error;
    if (known) return fmi2OK;
    log_message(&instance->simulation.logger, LOG_DISCARD, "%s: no such status.", function);
    return fmi2Discard;
}

fmi2Status fmi2GetRealStatus(fmi2Component component, const fmi2StatusKind kind, fmi2Real *value) {
    fmi2Status status = inquire(component, __func__, kind == fmi2LastSuccessfulTime, value);
    if (status == fmi2OK) *value = ((Instance *)component)->simulation.state->v[SLOT_TIME];
    return status;
}

fmi2Status fmi2GetBooleanStatus(fmi2Component component, const fmi2StatusKind kind,
                                fmi2Boolean *value) {
    fmi2Status status = inquire(component, __func__, kind == fmi2Terminated, value);
    if (status == fmi2OK) *value = ((Instance *)component)->simulation.state->terminating != 0;
    return status;
}

/* The other inquiries concern pending steps, which never occur. */

fmi2Status fmi2GetStatus(fmi2Component component, const fmi2StatusKind kind, fmi2Status *value) {
    (void)kind;
    return inquire(component, __func__, false, value);
}

fmi2Status fmi2GetIntegerStatus(fmi2Component component, const fmi2StatusKind kind,
                                fmi2Integer *value) {
    (void)kind;
    return inquire(component, __func__, false, value);
}

fmi2Status fmi2GetStringStatus(fmi2Component component, const fmi2StatusKind kind,
                               fmi2String *value) {
    (void)kind;
    return inquire(component, __func__, false, value);
}
