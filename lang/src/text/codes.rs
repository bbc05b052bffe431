//! The code of each message about a program's text, phase by phase. `docs/errors.md` says what each
//! one means, and a test compares that list with this one.

use super::severity::Severity;

/// The stable name of a kind of message, and what such a message means for the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Code {
    pub name: &'static str,
    pub severity: Severity,
}

/// Declares a constant for each code, and `ALL` to list them.
#[macro_export]
macro_rules! codes {
    ($($constant:ident = $name:literal, $severity:ident;)*) => {
        $(pub const $constant: Code = Code { name: $name, severity: Severity::$severity };)*
        pub const ALL: &[Code] = &[$($constant),*];
    };
}

codes! {
    // Decoding and tokens
    NOT_TEXT = "E002", Error;
    GARBLED_NAME = "W020", Warning;
    FILE_TOO_LARGE = "L001", Limit;
    NESTING_TOO_DEEP = "L002", Limit;
    NUMERAL_TOO_LONG = "L003", Limit;

    // Syntax
    SYNTAX = "E010", Error;
    FOREIGN_SYNTAX = "E011", Error;
    CHAINED_COMPARISON = "E012", Error;
    INDENTATION = "E013", Error;
    SECTION_OPERAND = "E014", Error;

    // Names and sugar
    RECURSIVE_ALIAS = "E015", Error;
    NOT_DEFINED = "E020", Error;
    DECLARED_TWICE = "E021", Error;
    BOUND_TWICE = "E022", Error;
    WRONG_ARITY = "E023", Error;
    FUNCTION_FIELD = "E024", Error;
    INCOMPLETE_DEFINITION = "E025", Error;
    CLAUSES_DISAGREE = "E026", Error;
    HINT_PARAMETERS = "E027", Error;
    BAD_CONTEXT = "E028", Error;
    RECURSIVE_VALUE = "E029", Error;
    TOO_MANY_BINDINGS = "L006", Limit;
    TOO_MANY_CAPTURES = "L007", Limit;
    ALIAS_TOO_LARGE = "L008", Limit;

    // Types
    TYPE_MISMATCH = "E030", Error;
    INFINITE_TYPE = "E031", Error;
    TOO_MANY_ARGUMENTS = "E032", Error;
    NOT_COMPARABLE = "E033", Error;
    TYPES_TOO_LARGE = "L004", Limit;
    EQUALITY_TOO_LARGE = "L009", Limit;

    // Coverage
    MISSING_CASE = "E040", Error;
    UNREACHABLE = "W001", Warning;
    PATTERNS_TOO_LARGE = "L005", Limit;

    // Evaluation
    STEP_LIMIT = "L010", Limit;
    MEMORY_LIMIT = "L011", Limit;
    NUMBER_TOO_LARGE = "L012", Limit;
}
