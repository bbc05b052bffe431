//! Reads a `.cha` file: checks each step, and makes each theorem a derivation in an abstract
//! cyclic system with one judgment and one rule for each line.
//!
//! Invariant: the HA checker has accepted the lemma of every step in a [`Theory`], so neither a
//! rule's computation of its premises nor its graphs are trusted.

use hashbrown::HashMap;
use unravel_lang::text::{Diagnostic, Source, Span, Token};

use super::logic::{AXIOMS, Deduction, Order, Proved};
use super::steps::{Application, Claim, Goal, Leads, Lemma, WIDEST, too_wide};
use super::syntax::{self, Statement};
use crate::proofs::c_ind::{Judgment, Premise, Rule, System, Variable};
use crate::proofs::checked::{OUR_FAULT, check_ha};
use crate::proofs::cyclic::{CyclicProof, Link, Node, Soundness, Theorem, only_sort};
use crate::proofs::outline::{self, Line, Name, Tree};

/// The work that checking the steps of one file may take: about two million inferences.
pub(super) const MAX_WORK: usize = 100_000_000;

/// The theorems of a `.cha` file.
#[derive(Clone)]
pub struct Theory {
    pub(super) theorems: Vec<Theorem>,
    pub(super) steps: Vec<Steps>,
    pub(super) deduction: Deduction,
    pub(super) order: Order,
}

/// What one theorem's derivation means in arithmetic.
#[derive(Clone)]
pub(super) struct Steps {
    /// For each line its judgment. The first is the theorem.
    pub claims: Vec<Claim>,
    /// For each line, its rule as a lemma that assumes only the theorems that it cites.
    pub lemmas: Vec<Proved>,
    pub uses: Vec<(usize, Span)>,
}

impl Theory {
    /// In the order of the file.
    pub fn theorems(&self) -> &[Theorem] {
        &self.theorems
    }
}

/// Checks every step, and judges each theorem with the size-change test's `budget`. Gives the first
/// fault of each theorem that has one.
pub fn read(source: &Source, budget: u64) -> Result<Theory, Vec<Diagnostic>> {
    let declarations = outline::declarations(source, &["theorem"]).map_err(|fault| vec![fault])?;
    if declarations.is_empty() {
        return Err(vec![outline::no_proof().with_hint("start with `theorem NAME: FORMULA`")]);
    }
    let (mut reader, mut faults) = (Reader::new(source), Vec::new());
    for lines in &declarations {
        let outcome = reader.theorem(lines);
        if reader.d.exprs.exhausted() {
            faults.push(out_of_work(reader.place));
            break;
        }
        faults.extend(outcome.err());
    }
    if !faults.is_empty() {
        return Err(faults);
    }
    let (proofs, steps): (Vec<CyclicProof>, Vec<Steps>) = reader.read.into_iter().unzip();
    let lemmas: Vec<_> =
        steps.iter().flat_map(|steps| &steps.lemmas).map(|&lemma| ("", lemma)).collect();
    check_ha(&reader.d.extract(&lemmas)).map_err(|fault| vec![fault.with_note(OUR_FAULT)])?;
    let mut theorems: Vec<Theorem> = Vec::new();
    for (proof, steps) in proofs.into_iter().zip(&steps) {
        let unproved =
            steps.uses.iter().find(|(used, _)| theorems[*used].verdict.diagnostic().is_some());
        let verdict = match (proof.check(budget), unproved) {
            (Soundness::Sound, Some(&(used, span))) => {
                let (name, lemma) = (proof.name(), theorems[used].proof.name());
                let title = format!("`{name}` rests on `{lemma}`, which is not proved");
                Soundness::Blocked(Diagnostic::new("T501", title).at(span, "it is used here"))
            }
            (verdict, _) => verdict,
        };
        theorems.push(Theorem { proof, verdict });
    }
    Ok(Theory { theorems, steps, deduction: reader.d, order: reader.order })
}

fn out_of_work(span: Span) -> Diagnostic {
    let title = format!("the limit of {MAX_WORK} units of work on a file's steps was reached");
    let limit = Diagnostic::new("L507", title).at(span, "at this point");
    limit.with_hint("compute with smaller numbers, or split the file")
}

struct Reader<'s> {
    source: &'s Source,
    d: Deduction,
    order: Order,
    lemmas: HashMap<&'s str, Lemma>,
    declared: HashMap<&'s str, Span>,
    read: Vec<(CyclicProof, Steps)>,
    /// What is being read.
    place: Span,
}

impl<'s> Reader<'s> {
    fn new(source: &'s Source) -> Reader<'s> {
        let mut d = Deduction::default();
        d.exprs.allow(MAX_WORK);
        let (order, [x, y]) = (Order::new(&mut d), ["x", "y"].map(|name| d.exprs.variable(name)));
        let lemmas = AXIOMS.iter().map(|&(name, axiom)| {
            let instance = d.axiom_at(axiom, x, y);
            let claim = Goal { context: Vec::new(), goal: d.goal(instance) }.claim(&mut d.exprs);
            (
                name,
                Lemma { closure: d.generalise(&claim.variables, instance), claim, theorem: None },
            )
        });
        let (lemmas, (declared, read, place)) = (lemmas.collect(), Default::default());
        Reader { source, d, order, lemmas, declared, read, place }
    }

    fn theorem(&mut self, lines: &[Line<'s>]) -> Result<(), Diagnostic> {
        self.place = lines[0].tokens[0].1;
        let is_proof = |line: &Line| matches!(line.tokens[..], [(Token::Lower("proof"), _)]);
        let (head, body) =
            lines.split_at(lines.iter().position(is_proof).unwrap_or(lines.len()).max(1));
        let hint = |fault: Diagnostic| match (fault.code(), body) {
            ("E010", []) => fault.with_hint(
                "a theorem is `theorem NAME: FORMULA`, then `proof` on a line of its own",
            ),
            _ => fault,
        };
        let statement = syntax::parse_statement(&mut self.d.exprs, head).map_err(hint)?;
        let (name, goal) = (statement.name, goal(&statement)?);
        if let Some(first) = self.declared.insert(name.text, name.span) {
            return Err(outline::repeated("theorem", name, first));
        }
        let claim = goal.claim(&mut self.d.exprs);
        if claim.context.len().max(claim.variables.len()) > WIDEST {
            return Err(too_wide(name.span));
        }
        let outcome = self.proof(name, goal, body.get(1..).unwrap_or_default());
        // Later theorems may cite this one even if its proof is wrong, so they show their own faults.
        let closure = self.d.exprs.forall(&claim.variables, claim.formula);
        let lemma =
            Lemma { closure: self.d.assume(closure), claim, theorem: Some(self.read.len()) };
        self.lemmas.insert(name.text, lemma);
        self.read.push(outcome?);
        Ok(())
    }

    fn proof(
        &mut self,
        name: Name<'s>,
        goal: Goal,
        lines: &[Line<'s>],
    ) -> Result<(CyclicProof, Steps), Diagnostic> {
        let parsed = syntax::parse_steps(&mut self.d.exprs, lines)?;
        let tree = Tree::new(name, lines, parsed.iter().map(|step| step.label))?;
        let mut goals = vec![None; parsed.len()];
        goals[0] = Some(goal);
        let mut system = System { sorts: vec![only_sort()], ..System::default() };
        let mut steps = Steps { claims: Vec::new(), lemmas: Vec::new(), uses: Vec::new() };
        let mut nodes = Vec::new();
        for (at, step) in parsed.iter().enumerate() {
            let goal = goals[at].take().expect("a step comes after the one that leaves its goal");
            self.place = step.span;
            steps.claims.push(goal.claim(&mut self.d.exprs));
            let mut application = Application {
                d: &mut self.d,
                order: self.order,
                lemmas: &self.lemmas,
                tree: &tree,
                claims: &steps.claims,
                goal: &goal,
                span: step.span,
                premises: Vec::new(),
                uses: Vec::new(),
            };
            let lemma = application.lemma(&step.rule);
            let Application { premises, uses, .. } = application;
            let exprs = &self.d.exprs;
            if exprs.exhausted() {
                return Err(out_of_work(step.span));
            }
            steps.lemmas.push(lemma.map_err(|fault| {
                fault.with_note(format!("the goal here is  {}", goal.show(exprs)))
            })?);
            steps.uses.extend(uses);
            let open = premises.iter().filter_map(|premise| match &premise.leads {
                Leads::Open(goal) => Some(goal),
                Leads::Back { .. } => None,
            });
            tree.require_premises(at, step.span, open.clone().count()).map_err(|fault| {
                (1..).zip(open).fold(fault, |fault, (n, goal)| {
                    fault.with_note(format!("premise {n} is  {}", goal.show(exprs)))
                })
            })?;
            let mut above = tree.premises[at].iter();
            let links = premises.into_iter().map(|premise| {
                let link = match premise.leads {
                    Leads::Back { sprout, span } => Link { node: sprout, span, is_bud: true },
                    Leads::Open(goal) => {
                        let node = *above.next().expect("the premises were counted");
                        goals[node] = Some(goal);
                        Link { node, span: parsed[node].span, is_bud: false }
                    }
                };
                (Premise { judgment: link.node as u32, graph: premise.graph }, link)
            });
            let (premises, links) = links.unzip();
            let line = || format!("line {}", self.source.place(step.span.start).0);
            let label = step
                .label
                .or((at == 0).then_some(name))
                .map_or_else(line, |label| label.text.to_owned());
            let objects = steps.claims[at]
                .variables
                .iter()
                .map(|&x| Variable { name: exprs.name(x).to_owned(), sort: 0 });
            let text =
                self.source.slice(step.span).split_whitespace().collect::<Vec<_>>().join(" ");
            system.judgments.push(Judgment { name: label.clone(), objects: objects.collect() });
            system.rules.push(Rule { name: text, conclusion: at as u32, premises });
            nodes.push(Node { rule: at as u32, name: label, span: step.span, premises: links });
        }
        Ok((CyclicProof::new(name.text, Some(name.span), &system, &nodes), steps))
    }
}

/// A hypothesis without a name is called `h1`, `h2` and so on, by its position.
fn goal(statement: &Statement) -> Result<Goal, Diagnostic> {
    let (mut seen, mut context) = (HashMap::new(), Vec::new());
    for (position, &(name, formula)) in (1..).zip(&statement.context) {
        let text = name.map_or_else(|| format!("h{position}"), |name| name.text.to_owned());
        let span = name.unwrap_or(statement.name).span;
        if let Some(first) = seen.insert(text.clone(), span) {
            return Err(outline::repeated("hypothesis", Name { text: &text, span }, first));
        }
        context.push((text, formula));
    }
    Ok(Goal { context, goal: statement.goal })
}
