//! The code of each message past the front end, phase by phase. `docs/errors.md` says what each one
//! means, and a test compares that list with this one.

use unravel_lang::codes;
use unravel_lang::text::Severity;
use unravel_lang::text::codes::Code;
pub use unravel_lang::text::codes::{MISSING_CASE, NOT_DEFINED, SYNTAX, UNREACHABLE};

codes! {
    // Commands and their files
    NOT_RUNNABLE = "E104", Error;
    WRONG_FORMAT = "E110", Error;
    CANNOT_READ = "E111", Error;
    EMPTY_FOLDER = "E112", Error;
    CANNOT_WRITE = "E113", Error;
    NO_SUCH_NAME = "E114", Error;
    OUTPUT_TOO_LARGE = "L512", Limit;

    // The analysis of programs
    NOT_PROVED = "T001", Refusal;
    LOOPS = "T002", Refusal;
    MEASURE_FAILS = "T003", Refusal;
    HINT_UNUSABLE = "T004", Refusal;
    LEMMA_FALSE = "T010", Refusal;
    LEMMA_NOT_PROVED = "T011", Refusal;
    PRECONDITION_FAILS = "T012", Refusal;
    COMPONENT_BUDGET = "L102", Limit;

    // Elaboration
    PLAN_TOO_LARGE = "L103", Limit;
    TOO_MANY_CASES = "L105", Limit;

    // Reading a core file
    CORE_FORMAT = "E100", Error;
    CORE_SYNTAX = "E101", Error;
    CORE_NOT_IN_SCOPE = "E102", Error;
    CORE_DECLARED_TWICE = "E103", Error;
    GROUPS_TOO_DEEP = "L100", Limit;

    // The kernel
    KERNEL_MALFORMED = "K100", Refusal;
    KERNEL_FUNCTION_FIELD = "K101", Refusal;
    KERNEL_TYPES = "K102", Refusal;
    KERNEL_COVERAGE = "K103", Refusal;
    KERNEL_ORDER = "K104", Refusal;
    KERNEL_ERASURE = "K105", Refusal;
    KERNEL_ESCAPE = "K106", Refusal;
    KERNEL_DECREASE = "K107", Refusal;
    KERNEL_PRECONDITION = "K108", Refusal;
    KERNEL_PROMISE = "K109", Refusal;
    KERNEL_TYPE_ESCAPE = "K110", Refusal;
    KERNEL_ERASED = "K111", Refusal;
    KERNEL_STEP_LIMIT = "L101", Limit;
    KERNEL_TYPE_TOO_DEEP = "L104", Limit;

    // The export to Rocq
    ROCQ_PARAMETERS = "E600", Error;
    ROCQ_NESTED_DATA = "E601", Error;
    ROCQ_NO_VALUE = "E602", Error;
    ROCQ_NO_EQUATIONS = "W600", Warning;
    ROCQ_TOO_LARGE = "L600", Limit;

    // Sloped graphs
    NOT_JSON = "E400", Error;
    NOT_A_GRAPH = "E401", Error;
    BAD_ID = "E402", Error;
    NO_SUCH_NODE = "E403", Error;
    NO_SUCH_HEIGHT = "E404", Error;
    BAD_SLOPE = "E405", Error;
    NODE_TWICE = "E406", Error;
    GRAPH_UNSOUND = "T400", Refusal;
    GRAPH_BUDGET = "L400", Limit;
    GRAPH_TOO_LARGE = "L401", Limit;

    // The outline of a `.cyc` or `.cha` file
    EMPTY_BRANCH = "E500", Error;
    NAME_TAKEN = "E501", Error;
    NAME_UNKNOWN = "E502", Error;
    LINK_OFF_BRANCH = "E503", Error;
    BUD_UNLIKE_SPROUT = "E510", Error;
    NO_STEPS = "E511", Error;
    PREMISE_COUNT = "E512", Error;
    NO_PROOF = "E513", Error;
    TOO_MANY_TOKENS = "L500", Limit;
    STEP_TOO_LONG = "L501", Limit;
    BRACKETS_TOO_DEEP = "L502", Limit;

    // Cyclic proofs
    TRACE_OBJECT_COUNT = "E504", Error;
    EDGE_OUT_OF_RANGE = "E505", Error;
    EDGE_ACROSS_SORTS = "E506", Error;
    SORT_NOT_INDUCTIVE = "E507", Error;
    EDGE_TO_ITSELF = "E508", Error;
    WRONG_JUDGMENT = "E509", Error;
    NO_PROGRESSING_TRACE = "T500", Refusal;
    TRACES_TOO_LARGE = "L504", Limit;
    PROOF_BUDGET = "L505", Limit;
    TREE_TOO_LARGE = "L510", Limit;

    // Cyclic arithmetic
    TERM_OR_FORMULA = "E520", Error;
    STEP_DOES_NOT_FIT = "E521", Error;
    NOT_FRESH = "E522", Error;
    SYMBOL_ARITY = "E523", Error;
    USES_UNPROVED_LEMMA = "T501", Refusal;
    NUMERAL_TOO_LARGE = "L503", Limit;
    SEQUENT_TOO_LARGE = "L506", Limit;
    STEPS_TOO_COSTLY = "L507", Limit;
    HA_EXPORT_TOO_LARGE = "L514", Limit;

    // Saved proofs and their checkers
    NOT_A_SAVED_PROOF = "E514", Error;
    SAVED_FORMAT = "E515", Error;
    C_IND_REFUSES = "K500", Refusal;
    HA_REFUSES = "K501", Refusal;
    NOT_OF_THIS_SOURCE = "K502", Refusal;
    CHECKER_WORK_LIMIT = "L511", Limit;
    STATEMENTS_TOO_LONG = "L513", Limit;
}
