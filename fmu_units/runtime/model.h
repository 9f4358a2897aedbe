/* What the compiler generates for one model, and all that the runtime knows of it.
 *
 * Every quantity of a model is one double, a "slot", in the array v. Integers, Booleans and
 * enumerations are stored as doubles too. A variable's value reference is its slot.
 *
 * Between events the model is a semi-explicit DAE of index 1 in y = (x, z):
 *
 *     dx/dt = f(t, x, z),    0 = g(t, x, z),    F = (f, g).
 */
#ifndef STEAMCOSIM_MODEL_H
#define STEAMCOSIM_MODEL_H

enum {
    SLOT_TIME = 0,
    SLOT_INITIAL = 1 /* the value of initial() */
};

/* Generated code. It is pure, never fails and may give NaN. `work` holds Model.work_size doubles
 * that start as zeros and are its own (see memo.h). Each use below says what is written. */
typedef void ModelFunction(double *v, double *out, double *work);

/* A square pattern in compressed columns, rows ascending. The diagonal is always in it, and
 * equation i is matched to unknown i where the structure allows, so it is the natural pivot. */
typedef struct {
    int size;
    const int *column_start; /* size + 1 entries */
    const int *row;
    const int *order; /* the unknowns in an order of elimination that keeps the fill low */
} Pattern;

typedef struct {
    int slot;
    int nominal_slot; /* holds a positive magnitude */
    double min, max;  /* declared limits, infinite by default: a hint for Newton's method */
} Unknown;

/* One stage of a sorted system: first `assign`, then Newton's method on the unknowns, if any,
 * from the values that they hold. */
typedef struct {
    ModelFunction *assign;   /* writes v; may be NULL */
    ModelFunction *residual; /* writes out[pattern.size]; NULL if there are no unknowns */
    ModelFunction *jacobian; /* writes the pattern's entries to out */
    const Unknown *unknowns;
    Pattern pattern;
    const char *label; /* the unknowns and their place in the source, for messages */
} Stage;

typedef struct {
    int count;
    const Stage *stages;
} Program;

/* Generated code reads `held` and never writes it, so a model is smooth between events. An event
 * is due when the value that `operand` calls for differs from `held`. */
typedef enum {
    RELATION_POSITIVE,     /* operand > 0 */
    RELATION_NOT_NEGATIVE, /* operand >= 0 */
    RELATION_FLOOR,        /* floor(operand) */
    RELATION_TIME_REACHED, /* time >= operand, which changes only at events */
    RELATION_TIME_PASSED   /* time > operand while initial(), else as RELATION_TIME_REACHED */
} RelationKind;

typedef struct {
    RelationKind kind;
    int operand, held;
    const char *label;
} Relation;

/* sample(start, interval). The runtime holds `tick` at 1 for the first round of an event at
 * start + k * interval, and never while initial(). */
typedef struct {
    int start, interval, tick;
    const char *label;
} Sampler;

typedef struct {
    int slot, pre;
} Memory;

/* After a round of an event in which `active` is nonzero, `state` takes `value`. */
typedef struct {
    int active, value, state;
} Reinit;

typedef enum { ASSERTION_ERROR, ASSERTION_WARNING, ASSERTION_TERMINATE } AssertionLevel;

/* It fails when `holds` is 0. Its message is text[0], v[values[0]], text[1], ... text[count]. */
typedef struct {
    AssertionLevel level;
    int holds;
    int count;
    const char *const *text;
    const int *values;
} Assertion;

typedef enum { TYPE_REAL, TYPE_INTEGER, TYPE_BOOLEAN, TYPE_STRING } VariableType;

typedef enum {
    ROLE_COMPUTED, /* outputs, locals, calculated parameters and constants: never set */
    ROLE_START,    /* initial = "exact": the start value of a state */
    ROLE_FIXED_PARAMETER,
    ROLE_TUNABLE_PARAMETER,
    ROLE_INPUT
} Role;

typedef struct {
    const char *name; /* NULL where the slot is not a variable of the FMU */
    VariableType type;
    Role role;
    int is_output;
    const char *text; /* the value of a String, which is always a constant */
} Variable;

typedef struct {
    const char *name, *guid;
    int slot_count, work_size;
    int takes_strides;         /* see stride.h */
    const double *start;       /* v after instantiation */
    const Variable *variables; /* one for each slot */

    /* y, F and the continuous inputs each lie in consecutive slots. */
    int state_count, algebraic_count;
    int first_unknown, first_rate;
    const Unknown *unknowns; /* of y */
    int input_count, first_input;
    int first_input_rate; /* the inputs' time derivatives, kept up to date by the runtime */

    /* Writes the calculated parameters and the nominal values to v. */
    ModelFunction *parameters;
    /* Solves for everything at the start, `pre` values included. Run `parameters` first. It sets
     * its own first guesses, so it depends only on time, what was set and the held relations. */
    Program initial;
    /* Solves for z, then writes every other computed slot: f, outputs, discrete variables,
     * operands, assertions. It reads time, x, inputs, parameters, `pre`, `held` and `tick`.
     * Discrete variables keep their values until one of the last three, an input or a parameter
     * changes. */
    Program update;

    /* These three read time, y, inputs, parameters, discrete variables and `held`, and leave v
     * as it is. */
    ModelFunction *rates;    /* writes F to out */
    ModelFunction *jacobian; /* writes the entries of dF/dy to out, then dF/dt, inputs included */
    Pattern pattern;         /* of dF/dy */
    /* `out` is laid out like v. Given changes of time, y and the continuous inputs in it, this
     * writes there the changes of F and of the continuous outputs that are not in y. */
    ModelFunction *tangent;

    /* An event is a series of rounds. A round runs `update` and refreshes the held relations
     * until they stand still, checks the assertions, applies the reinits and copies each slot to
     * its `pre`. Another follows if a discrete variable differed from its `pre` or a reinit or a
     * tick was active. The `continuous` memories are also copied before the first round. */
    int relation_count, sampler_count, discrete_count, continuous_count;
    int reinit_count, assertion_count;
    const Relation *relations;
    const Sampler *samplers;
    const Memory *discrete, *continuous;
    const Reinit *reinits;
    const Assertion *assertions;
} Model;

extern const Model steamcosim_model;

#endif
