//! The functions of a recursion as the proofs see them: bodies with their paths, and the calls between them.

use indexmap::IndexMap;
use unravel_lang::program::*;
use unravel_lang::text::Span;

use super::claims::{Body, Claim};
use super::paths::{PathStep, Point, Watched, each_point, normal_form};
use crate::analysis::calls::Applied;

/// One way to a call. `point` numbers it among the calls and results of its body.
pub struct Way {
    pub point: usize,
    pub path: Vec<PathStep>,
    pub call: Call,
    pub span: Span,
}

/// A claim that was proved at a point, and its lemma.
pub type Shown = (usize, Claim, usize);

pub struct Part {
    pub body: Body,
    /// The function of the source that it stands for, unless it is a copy of a traversal.
    pub origin: Option<FunId>,
    pub ways: Vec<Way>,
    pub results: Vec<(usize, Vec<PathStep>, Expr)>,
}

impl Part {
    /// Gives nothing if the function has too many paths.
    pub fn new(
        program: &Program,
        (id, origin): (FunId, Option<FunId>),
        precondition: Option<Applied>,
        watched: Watched,
    ) -> Option<Part> {
        let function = normal_form(program, &program[id], watched)?;
        let mut body = Body::new(program, id, function, precondition)?;
        let mut ways = Vec::new();
        let mut results = Vec::new();
        each_point(&mut body.function.body, watched, &mut |path, point, _| {
            let number = ways.len() + results.len();
            match point {
                Point::Call(call, span) => {
                    ways.push(Way { point: number, path: path.to_vec(), call, span })
                }
                Point::Result(expr) => results.push((number, path.to_vec(), expr)),
            }
        });
        ways.sort_by_key(|way| way.span);
        Some(Part { body, origin, ways, results })
    }

    /// The function of the source, if the user has stated its measure.
    pub fn stated(&self, program: &Program) -> Option<FunId> {
        self.origin.filter(|&id| !program[id].measure.is_empty())
    }
}

/// A call from one part to another, with all the ways that lead to it.
pub struct RecursiveCall<'p> {
    pub source: usize,
    pub target: usize,
    pub ways: Vec<&'p Way>,
    /// Its place among the calls of its part, from 1.
    pub number: usize,
}

impl RecursiveCall<'_> {
    pub fn site(&self) -> u32 {
        self.ways[0].call.site
    }

    pub fn span(&self) -> Span {
        self.ways[0].span
    }
}

/// The parts must be in the order of their functions.
pub fn sites(parts: &[Part]) -> Vec<RecursiveCall<'_>> {
    let mut all = Vec::new();
    for (source, part) in parts.iter().enumerate() {
        let mut own = IndexMap::<u32, RecursiveCall>::new();
        for way in &part.ways {
            let Ok(target) = parts.binary_search_by_key(&way.call.function, |it| it.body.id) else {
                continue;
            };
            let number = own.len() + 1;
            own.entry(way.call.site)
                .or_insert(RecursiveCall { source, target, ways: Vec::new(), number })
                .ways
                .push(way);
        }
        all.extend(own.into_values());
    }
    all
}
