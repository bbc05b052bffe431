//! Resolves a lemma, as the definition of a function from its variables.

use super::definition::{Body, Definition};
use super::resolver::Resolver;
use super::types::Variables;
use crate::program::{Program, Signature};
use crate::syntax::ast::Lemma;
use crate::text::Diagnostic;

/// Before the lemma has a `signature`, the types that are written for its variables are annotations.
pub fn define_lemma(
    program: &Program,
    lemma: &Lemma,
    signature: Option<&Signature>,
) -> Result<Definition, Vec<Diagnostic>> {
    let mut resolver = Resolver::new(program);
    let mut params = signature.map_or(Vec::new(), |it| resolver.open_signature(it));
    resolver.open_pattern();
    for (name, written) in &lemma.variables {
        let local = resolver.fresh(name.text);
        resolver.bind(name.text, name.span, local);
        params.push(local);
        if let (Some(written), None) = (written, signature) {
            match resolver.type_variables.resolve(program, written, Variables::Signature) {
                Ok(ty) => resolver.annotations.push((local, ty)),
                Err(error) => resolver.errors.push(error),
            }
        }
    }
    let expr = resolver.expr(&lemma.claim);
    let unused = std::mem::take(&mut resolver.unused);
    resolver.finish(Body { params, expr, unused, ..Body::empty() })
}
