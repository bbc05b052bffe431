//! An explanation as one line of JSON.

use serde::Serialize;
use unravel_lang::text::Source;

use super::model::{Component, Explanation};
use crate::report::ReportJson;

impl Explanation {
    /// One line: the fields of [`Report::to_json`](crate::Report::to_json), and `components`.
    pub fn to_json(&self, source: &Source) -> String {
        #[derive(Serialize)]
        struct Json<'a> {
            #[serde(flatten)]
            report: ReportJson<'a>,
            components: &'a [Component],
        }
        serde_json::to_string(&Json {
            report: self.report.json(source),
            components: &self.components,
        })
        .expect("every key is a string")
    }
}
