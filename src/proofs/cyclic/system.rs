//! Reads the sorts, judgments and rules of a `.cyc` file.

use indexmap::IndexMap;
use unravel_lang::text::{Diagnostic, Span, plural};

use super::syntax::{self, Instance};
use crate::proofs::c_ind::{Edge, Judgment, Premise, Rule, System, Variable};
use crate::proofs::outline::{self, Name};

use crate::codes;

/// Names in the order of their declarations, each with its place.
type Declared<'s> = IndexMap<&'s str, Span>;

pub fn declare<'s>(known: &mut Declared<'s>, kind: &str, name: Name<'s>) -> Result<(), Diagnostic> {
    known
        .insert(name.text, name.span)
        .map_or(Ok(()), |first| Err(outline::repeated(kind, name, first)))
}

pub fn find(known: &Declared, kind: &str, name: Name) -> Result<u32, Diagnostic> {
    let found = known.get_index_of(name.text).map(|index| index as u32);
    found.ok_or_else(|| outline::unknown(kind, name, known.keys().copied()))
}

/// What a rule writes in the brackets after a judgment.
fn written(instance: &Instance) -> Vec<String> {
    instance.objects.iter().flatten().map(|object| object.text.to_owned()).collect()
}

/// A judgment in a rule, and the position of each object that the rule names.
struct Side<'s> {
    judgment: u32,
    named: IndexMap<&'s str, (u32, Span)>,
    role: &'static str,
}

#[derive(Default)]
pub struct SystemReader<'s> {
    pub(super) system: System,
    pub(super) sorts: Declared<'s>,
    pub(super) judgments: Declared<'s>,
    pub(super) rules: Declared<'s>,
    pub(super) proofs: Declared<'s>,
    pub(super) weight: usize,
}

impl<'s> SystemReader<'s> {
    pub(super) fn objects(&self, judgment: u32) -> &[Variable] {
        &self.system.judgments[judgment as usize].objects
    }

    pub(super) fn judgment_name(&self, judgment: u32) -> &str {
        &self.system.judgments[judgment as usize].name
    }

    pub(super) fn judgment(
        &mut self,
        name: Name<'s>,
        objects: &[(Name<'s>, Option<Name>)],
    ) -> Result<(), Diagnostic> {
        declare(&mut self.judgments, "judgment", name)?;
        let mut seen = Declared::new();
        let objects = objects.iter().map(|&(object, sort)| {
            declare(&mut seen, "trace object", object)?;
            let sort = sort.map_or(Ok(0), |sort| find(&self.sorts, "sort", sort))?;
            Ok(Variable { name: object.text.to_owned(), sort })
        });
        let objects = objects.collect::<Result<_, Diagnostic>>()?;
        self.system.judgments.push(Judgment { name: name.text.to_owned(), objects });
        Ok(())
    }

    fn side(&self, instance: &Instance<'s>, role: &'static str) -> Result<Side<'s>, Diagnostic> {
        let Instance { judgment: name, objects } = instance;
        let judgment = find(&self.judgments, "judgment", *name)?;
        let arity = self.objects(judgment).len();
        if let Some(given) = objects.as_ref().map(Vec::len).filter(|&given| given != arity) {
            let title = format!("`{}` has {}", name.text, plural(arity, "trace object"));
            return Err(Diagnostic::new(codes::TRACE_OBJECT_COUNT, title)
                .at(name.span, format!("here it has {given}")));
        }
        let mut named = IndexMap::new();
        for (object, position) in objects.iter().flatten().zip(0..).filter(|(o, _)| o.text != "_") {
            if let Some((_, first)) = named.insert(object.text, (position, object.span)) {
                return Err(outline::repeated("trace object", *object, first)
                    .with_hint("give it a name of its own, and relate the two after `with`"));
            }
        }
        Ok(Side { judgment, named, role })
    }

    /// The position that one end of an edge stands for.
    fn end(&self, side: &Side, end: Name) -> Result<u32, Diagnostic> {
        let arity = self.objects(side.judgment).len();
        let position = end.text.parse().ok().filter(|&position| (position as usize) < arity);
        position.or_else(|| Some(side.named.get(end.text)?.0)).ok_or_else(|| {
            let name = self.judgment_name(side.judgment);
            let objects = plural(arity, "trace object");
            Diagnostic::new(
                codes::EDGE_OUT_OF_RANGE,
                format!("`{}` is no trace object of the {}", end.text, side.role),
            )
            .at(end.span, "this end of the edge is out of range")
            .with_note(format!("`{name}` has {objects}; positions count from 0"))
            .with_note(
                "the larger end of an edge is in the conclusion, and the smaller in the premise",
            )
        })
    }

    /// Whether the sort of an edge's ends is inductive.
    fn ordered(&self, ends: [(&Side, u32, Span); 2]) -> Result<bool, Diagnostic> {
        let sorts =
            ends.map(|(side, position, _)| self.objects(side.judgment)[position as usize].sort);
        let [high, low] = sorts.map(|sort| &self.system.sorts[sort as usize]);
        if sorts[0] == sorts[1] {
            return Ok(high.inductive);
        }
        Err(Diagnostic::new(codes::EDGE_ACROSS_SORTS, "an edge joins objects of two sorts")
            .at(ends[0].2, format!("this has sort `{}`", high.name))
            .at(ends[1].2, format!("this has sort `{}`", low.name)))
    }

    fn graph(
        &self,
        below: &Side,
        above: &Side,
        written: &[syntax::Edge],
    ) -> Result<Vec<Edge>, Diagnostic> {
        let mut edges = IndexMap::new();
        // A name on both sides is one object, which is preserved if it can be ordered at all.
        for (name, &(to, low)) in &above.named {
            if let Some(&(from, high)) = below.named.get(name)
                && self.ordered([(below, from, high), (above, to, low)])?
            {
                edges.insert((from, to), false);
            }
        }
        for &syntax::Edge { high, low, strict } in written {
            let (from, to) = (self.end(below, high)?, self.end(above, low)?);
            let span = Span {
                start: high.span.start.min(low.span.start),
                end: high.span.end.max(low.span.end),
            };
            if !self.ordered([(below, from, high.span), (above, to, low.span)])? {
                let sort = &self.system.sorts
                    [self.objects(below.judgment)[from as usize].sort as usize]
                    .name;
                return Err(Diagnostic::new(
                    codes::SORT_NOT_INDUCTIVE,
                    format!("the sort `{sort}` is not inductive"),
                )
                .at(span, "so its objects have no order")
                .with_hint(format!("declare `inductive sort {sort}` if it is well-founded")));
            }
            if strict && high.text == low.text && below.named.contains_key(high.text) {
                return Err(Diagnostic::new(
                    codes::EDGE_TO_ITSELF,
                    format!("`{}` is not above itself", high.text),
                )
                .at(span, "a name on both sides of a rule is one object")
                .with_hint(format!("call the premise's object `{}'`", high.text)));
            }
            *edges.entry((from, to)).or_default() |= strict;
        }
        Ok(edges.into_iter().map(|((from, to), strict)| Edge { from, to, strict }).collect())
    }

    pub(super) fn rule(
        &mut self,
        name: Name<'s>,
        conclusion: &Instance<'s>,
        premises: &[(Instance<'s>, Vec<syntax::Edge>)],
    ) -> Result<(), Diagnostic> {
        declare(&mut self.rules, "rule", name)?;
        let below = self.side(conclusion, "conclusion")?;
        let premises = premises.iter().map(|(premise, edges)| {
            let above = self.side(premise, "premise")?;
            let graph = self.graph(&below, &above, edges)?;
            Ok(Premise { judgment: above.judgment, objects: Some(written(premise)), graph })
        });
        let premises = premises.collect::<Result<_, Diagnostic>>()?;
        self.system.rules.push(Rule {
            name: name.text.to_owned(),
            conclusion: below.judgment,
            objects: Some(written(conclusion)),
            premises,
        });
        Ok(())
    }
}
