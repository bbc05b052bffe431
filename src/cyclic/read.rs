//! Reads a `.cyc` file: a cyclic proof system, and derivations in it.
//!
//! Invariant: what comes out is a derivation in the paper's sense. Each premise is what its rule
//! asks for, each sprout lies below its bud and has the same judgment, and each edge joins two
//! objects of one inductive sort.

use indexmap::IndexMap;
use unravel_lang::text::{Diagnostic, Source, Span, plural};

use super::derivation::{CyclicProof, Link, Node, Theorem};
use super::induced::only_sort;
use super::outline::{self, Line, Name};
use super::syntax::{self, Declaration, Instance, Step};
use crate::c_ind::{Edge, Judgment, Premise, Rule, Sort, System, Variable};

/// About the bytes that the call systems of one file may take.
const MAX_WEIGHT: usize = 256 << 20;

/// The derivations of a `.cyc` file, each judged with the size-change test's `budget`.
pub fn read(source: &Source, budget: u64) -> Result<Vec<Theorem>, Diagnostic> {
    let groups = outline::declarations(source, syntax::KEYWORDS)?;
    let mut reader = Reader::default();
    reader.system.sorts.push(only_sort());
    reader.sorts.insert("*", Span::default());
    let mut proofs = Vec::new();
    for (declaration, lines) in syntax::parse(&groups)?.into_iter().zip(&groups) {
        match declaration {
            Declaration::Sort { name, inductive } => {
                declare(&mut reader.sorts, "sort", name)?;
                reader.system.sorts.push(Sort { name: name.text.to_owned(), inductive });
            }
            Declaration::Judgment { name, objects } => reader.judgment(name, &objects)?,
            Declaration::Rule { name, conclusion, premises } => {
                reader.rule(name, &conclusion, &premises)?
            }
            Declaration::Proof { name, steps } => {
                proofs.push(reader.proof(name, &steps, &lines[1..])?)
            }
        }
    }
    if proofs.is_empty() {
        return Err(outline::no_proof().hint("add `proof NAME`, and its steps on the lines below"));
    }
    Ok(proofs.into_iter().map(|proof| Theorem { verdict: proof.check(budget), proof }).collect())
}

/// Names in the order of their declarations, each with its place.
type Declared<'s> = IndexMap<&'s str, Span>;

fn declare<'s>(known: &mut Declared<'s>, kind: &str, name: Name<'s>) -> Result<(), Diagnostic> {
    known
        .insert(name.text, name.span)
        .map_or(Ok(()), |first| Err(outline::repeated(kind, name, first)))
}

fn find(known: &Declared, kind: &str, name: Name) -> Result<u32, Diagnostic> {
    let found = known.get_index_of(name.text).map(|index| index as u32);
    found.ok_or_else(|| outline::unknown(kind, name, known.keys().copied()))
}

/// A judgment in a rule, and the position of each object that the rule names.
struct Side<'s> {
    judgment: u32,
    named: IndexMap<&'s str, (u32, Span)>,
    role: &'static str,
}

#[derive(Default)]
struct Reader<'s> {
    system: System,
    sorts: Declared<'s>,
    judgments: Declared<'s>,
    rules: Declared<'s>,
    proofs: Declared<'s>,
    weight: usize,
}

impl<'s> Reader<'s> {
    fn objects(&self, judgment: u32) -> &[Variable] {
        &self.system.judgments[judgment as usize].objects
    }

    fn judgment_name(&self, judgment: u32) -> &str {
        &self.system.judgments[judgment as usize].name
    }

    fn judgment(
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
            return Err(
                Diagnostic::new("E504", title).at(name.span, format!("here it has {given}"))
            );
        }
        let mut named = IndexMap::new();
        for (object, position) in objects.iter().flatten().zip(0..).filter(|(o, _)| o.text != "_") {
            if let Some((_, first)) = named.insert(object.text, (position, object.span)) {
                return Err(outline::repeated("trace object", *object, first)
                    .hint("give it a name of its own, and relate the two after `with`"));
            }
        }
        Ok(Side { judgment, named, role })
    }

    /// The position that one end of an edge stands for.
    fn end(&self, side: &Side, end: Name) -> Result<u32, Diagnostic> {
        let arity = self.objects(side.judgment).len();
        let position = end.text.parse().ok().filter(|&position| (position as usize) < arity);
        position.or_else(|| Some(side.named.get(end.text)?.0)).ok_or_else(|| {
            let (name, objects) =
                (self.judgment_name(side.judgment), plural(arity, "trace object"));
            Diagnostic::new(
                "E505",
                format!("`{}` is no trace object of the {}", end.text, side.role),
            )
            .at(end.span, "this end of the edge is out of range")
            .note(format!("`{name}` has {objects}; positions count from 0"))
            .note("the larger end of an edge is in the conclusion, and the smaller in the premise")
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
        Err(Diagnostic::new("E506", "an edge joins objects of two sorts")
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
                return Err(Diagnostic::new("E507", format!("the sort `{sort}` is not inductive"))
                    .at(span, "so its objects have no order")
                    .hint(format!("declare `inductive sort {sort}` if it is well-founded")));
            }
            if strict && high.text == low.text && below.named.contains_key(high.text) {
                return Err(Diagnostic::new(
                    "E508",
                    format!("`{}` is not above itself", high.text),
                )
                .at(span, "a name on both sides of a rule is one object")
                .hint(format!("call the premise's object `{}'`", high.text)));
            }
            *edges.entry((from, to)).or_default() |= strict;
        }
        Ok(edges.into_iter().map(|((from, to), strict)| Edge { from, to, strict }).collect())
    }

    fn rule(
        &mut self,
        name: Name<'s>,
        conclusion: &Instance<'s>,
        premises: &[(Instance<'s>, Vec<syntax::Edge>)],
    ) -> Result<(), Diagnostic> {
        declare(&mut self.rules, "rule", name)?;
        let below = self.side(conclusion, "conclusion")?;
        let premises = premises.iter().map(|(premise, edges)| {
            let above = self.side(premise, "premise")?;
            Ok(Premise { judgment: above.judgment, graph: self.graph(&below, &above, edges)? })
        });
        let premises = premises.collect::<Result<_, Diagnostic>>()?;
        self.system.rules.push(Rule {
            name: name.text.to_owned(),
            conclusion: below.judgment,
            premises,
        });
        Ok(())
    }

    /// Pays for one use of a rule: its matrices, edges and names.
    fn weigh(&mut self, rule: u32, span: Span) -> Result<(), Diagnostic> {
        let Rule { conclusion, premises, .. } = &self.system.rules[rule as usize];
        let width = self.objects(*conclusion).len();
        let premises = premises.iter().map(|premise| {
            width * (8 + self.objects(premise.judgment).len() / 4) + 16 * premise.graph.len()
        });
        self.weight += 128 * width + premises.sum::<usize>();
        if self.weight <= MAX_WEIGHT {
            return Ok(());
        }
        let title = format!("the limit of {} MiB on a file's graphs was reached", MAX_WEIGHT >> 20);
        Err(Diagnostic::new("L504", title).at(span, "at this step").hint("use fewer trace objects"))
    }

    fn proof(
        &mut self,
        name: Name<'s>,
        steps: &[Step<'s>],
        lines: &[Line],
    ) -> Result<CyclicProof, Diagnostic> {
        declare(&mut self.proofs, "proof", name)?;
        let tree = outline::Tree::new(name, lines, steps.iter().map(|step| step.label))?;
        // For each step its node and its judgment; those of a bud are its sprout's.
        let (mut found, mut nodes) = (Vec::<(usize, u32)>::new(), Vec::new());
        for (at, step) in steps.iter().enumerate() {
            let (node, judgment, premises) = if step.is_bud {
                let sprout = tree.sprout(step.cites, at)?.filter(|&sprout| sprout < at);
                let (node, judgment) =
                    found[sprout.ok_or_else(|| tree.unknown_label(step.cites))?];
                (node, judgment, 0)
            } else {
                let rule = find(&self.rules, "rule", step.cites)?;
                self.weigh(rule, step.span)?;
                let name = step.label.unwrap_or(step.cites).text.to_owned();
                nodes.push(Node { rule, name, span: step.span, premises: Vec::new() });
                let rule = &self.system.rules[rule as usize];
                (nodes.len() - 1, rule.conclusion, rule.premises.len())
            };
            tree.require_premises(at, step.span, premises)?;
            if let Some(stated) = step.judgment {
                let expected = find(&self.judgments, "judgment", stated)?;
                self.require(step, judgment, expected, (stated.span, "this states".to_owned()))?;
            }
            found.push((node, judgment));
        }
        for (at, step) in steps.iter().enumerate().filter(|(_, step)| !step.is_bud) {
            let node = &mut nodes[found[at].0];
            let premises = &self.system.rules[node.rule as usize].premises;
            for (position, (&above, premise)) in tree.premises[at].iter().zip(premises).enumerate()
            {
                let asker = (step.cites.span, format!("premise {} of this rule is", position + 1));
                self.require(&steps[above], found[above].1, premise.judgment, asker)?;
                let Step { span, is_bud, .. } = steps[above];
                node.premises.push(Link { node: found[above].0, span, is_bud });
            }
        }
        Ok(CyclicProof::new(name.text, Some(name.span), &self.system, &nodes))
    }

    /// Requires that `step` derives the judgment that some place asks for.
    fn require(
        &self,
        step: &Step,
        found: u32,
        expected: u32,
        asker: (Span, String),
    ) -> Result<(), Diagnostic> {
        if found == expected {
            return Ok(());
        }
        let (code, title, says) = match step.is_bud {
            true => ("E510", "a bud is unlike its sprout", "the sprout has"),
            false => ("E509", "a step derives the wrong judgment", "this rule concludes"),
        };
        Err(Diagnostic::new(code, title)
            .at(step.cites.span, format!("{says} `{}`", self.judgment_name(found)))
            .at(asker.0, format!("{} `{}`", asker.1, self.judgment_name(expected))))
    }
}
