//! An explanation as one page, with its style and its script inside it.
//!
//! An index of verdicts leads to a section for each component, with its graphs, its source and its
//! core together. Both put what is refused first.
//!
//! Invariant: all text from the user goes through [`markup`], and none goes into the script.
//! Whatever belongs to one call carries the same `data-call`, and lights up together.

mod code;
mod component;
mod cycle;
mod drawings;
mod markup;
mod sections;
mod trees;

use unravel_lang::text::Source;

use super::model::Explanation;
use markup::escaped;
use sections::Page;

impl Explanation {
    /// One page that needs no network, for explanations of the same `source`.
    pub fn page(explanations: &[Explanation], source: &Source) -> String {
        let Page { index, sections, .. } = Page::new(explanations, source);
        let title = escaped(source.name());
        let style = include_str!("page.css");
        let script = include_str!("page.js");
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta name=\"generator\" content=\"unravel explain, format 2\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n\
             <title>{title}</title>\n<style>\n{style}</style>\n\
             <nav aria-label=\"Verdicts\">\n<h1>{title}</h1>\n<ul>\n{index}</ul>\n</nav>\n\
             <main>\n{sections}</main>\n<aside id=\"pointed\" hidden></aside>\n\
             <script>\n{script}</script>\n</html>\n"
        )
    }
}
