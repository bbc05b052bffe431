//! The JSON form of a report. These types are the wire format: fields are added, never changed.

use serde::Serialize;
use unravel_lang::text::{Diagnostic, Label, Severity, Source};

use super::verdict::{Finding, Report, Verdict};

const VERSION: u32 = 1;

#[derive(Serialize)]
pub struct ReportJson<'a> {
    version: u32,
    name: &'a str,
    #[serde(serialize_with = "as_text")]
    verdict: Verdict,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<&'a str>,
    functions: Vec<FindingJson<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    lemmas: Vec<FindingJson<'a>>,
    diagnostics: Vec<DiagnosticJson<'a>>,
}

#[derive(Serialize)]
struct FindingJson<'a> {
    name: &'a str,
    #[serde(serialize_with = "as_text")]
    verdict: Verdict,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    statement: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    requires: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    counterexample: Option<&'a [String]>,
}

#[derive(Serialize)]
struct DiagnosticJson<'a> {
    code: &'a str,
    severity: &'a str,
    message: &'a str,
    labels: Vec<LabelJson<'a>>,
    notes: &'a [String],
    hint: Option<&'a str>,
}

#[derive(Serialize)]
struct LabelJson<'a> {
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
    message: &'a str,
}

fn as_text<S: serde::Serializer>(verdict: &Verdict, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(verdict)
}

fn finding(found: &Finding) -> FindingJson<'_> {
    FindingJson {
        name: &found.name,
        verdict: found.verdict,
        reason: found.reason.as_deref(),
        witness: found.witness.as_deref(),
        statement: found.statement.as_deref(),
        requires: found.requires.as_deref(),
        counterexample: found.counterexample.as_deref(),
    }
}

fn diagnostic<'a>(found: &'a Diagnostic, source: &Source) -> DiagnosticJson<'a> {
    let label = |label: &'a Label| {
        let ((line, column), (end_line, end_column)) =
            (source.place(label.span.start), source.place(label.span.end));
        LabelJson { line, column, end_line, end_column, message: &label.message }
    };
    let severity = match found.severity() {
        Severity::Warning => "warning",
        Severity::Refusal => "refusal",
        Severity::Limit => "limit",
        _ => "error",
    };
    let labels = found.labels().iter().map(label).collect();
    DiagnosticJson {
        code: found.code(),
        severity,
        message: found.title(),
        labels,
        notes: found.notes(),
        hint: found.hint(),
    }
}

impl Report {
    /// One line of JSON. `source` is what was checked, and gives the lines and columns.
    pub fn to_json(&self, source: &Source) -> String {
        serde_json::to_string(&self.json(source)).expect("these types have no map keys")
    }

    pub(crate) fn json(&self, source: &Source) -> ReportJson<'_> {
        ReportJson {
            version: VERSION,
            name: &self.name,
            verdict: self.verdict,
            witness: self.functions.iter().find_map(|each| each.witness.as_deref()),
            functions: self.functions.iter().map(finding).collect(),
            lemmas: self.lemmas.iter().map(finding).collect(),
            diagnostics: self.diagnostics.iter().map(|each| diagnostic(each, source)).collect(),
        }
    }
}
