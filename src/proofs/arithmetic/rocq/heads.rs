//! What is stated of each head, how its inductions start, and how a premise uses it.
//!
//! An induction hypothesis is a definition, and each head but the root is a lemma:
//!
//! ```text
//! Definition t_H1 (bound : nat) := forall x̄, measure < bound -> guards -> older -> Γ -> δ.
//! Lemma t_at_7 : forall x̄, guards -> t_H1 measure -> Γ -> δ.
//! ```
//!
//! Unfolding repeats itself, so each definition and each statement is written only once.

use hashbrown::HashMap;
use indexmap::IndexMap;

use super::context::{Context, Writer, call};
use crate::proofs::arithmetic::inductions::{Arrival, Inductions};
use crate::proofs::arithmetic::logic::{Id, Level};
use crate::proofs::ha::Expr;
use crate::proofs::show::hypothesis_name;

pub struct Heads<'a, 's> {
    pub w: &'a mut Writer,
    pub inductions: &'a Inductions<'a, 's>,
    theorem: String,
    /// For each hypothesis, the name of its definition.
    definitions: Vec<String>,
    /// Each formula that is defined, with the first hypothesis that it is.
    formulas: IndexMap<String, usize>,
    /// The lemma of each head, and of each statement.
    lemmas: HashMap<usize, String>,
    by_statement: HashMap<String, String>,
    /// For each definition that is used below a smaller bound, the lemma that allows that.
    lowerings: HashMap<String, String>,
}

impl<'a, 's> Heads<'a, 's> {
    pub fn new(w: &'a mut Writer, inductions: &'a Inductions<'a, 's>, theorem: usize) -> Self {
        let mut heads = Heads {
            theorem: w.names.theorems[theorem].clone(),
            w,
            inductions,
            definitions: Vec::new(),
            formulas: IndexMap::new(),
            lemmas: HashMap::new(),
            by_statement: HashMap::new(),
            lowerings: HashMap::new(),
        };
        for hypothesis in 0..inductions.sequents.hypotheses.len() {
            let formula = heads.formula(hypothesis);
            let first = *heads.formulas.entry(formula).or_insert(hypothesis);
            let name = heads.definitions.get(first).cloned().unwrap_or_else(|| {
                heads.w.names.fresh(&format!("{}_{}", heads.theorem, hypothesis_name(hypothesis)))
            });
            heads.definitions.push(name);
        }
        heads
    }

    /// `Lemma NAME : STATEMENT.` for a head, unless one that was stated before will do for it.
    pub fn state(&mut self, head: usize) -> Option<String> {
        let statement = self.general(head, None, self.inductions.sequents.hyp(head).0);
        if head == 0 {
            return Some(format!("Theorem {} : {statement}.", self.theorem));
        }
        if let Some(known) = self.by_statement.get(&statement) {
            self.lemmas.insert(head, known.clone());
            return None;
        }
        let name = self.w.names.fresh(&format!("{}_at_{}", self.theorem, head + 1));
        let line = format!("Lemma {name} : {statement}.");
        self.lemmas.insert(head, name.clone());
        self.by_statement.insert(statement, name);
        Some(line)
    }

    /// What the context calls an induction hypothesis.
    fn held(&mut self, hypothesis: usize) -> String {
        self.w.added(&format!("I{}", hypothesis_name(hypothesis)))
    }

    /// The context with just the head's variables, and their names.
    fn start(&mut self, head: usize) -> (Context, Vec<String>) {
        let mut context = Context::default();
        let variables = &self.inductions.head(head).expect("it is a head").variables;
        let names =
            variables.iter().map(|&variable| self.w.declare(&mut context, variable)).collect();
        (context, names)
    }

    /// `forall x̄, first -> guards -> held -> Γ -> δ`
    fn general(&mut self, head: usize, first: Option<String>, held: &[usize]) -> String {
        let (context, variables) = self.start(head);
        let mut parts = Vec::from_iter(first);
        for guard in self.inductions.guards(&mut self.w.exprs, head) {
            parts.push(self.w.formula(&context, guard));
        }
        for &hypothesis in held {
            let bound = self.inductions.bound(&mut self.w.exprs, head, hypothesis);
            parts.push(format!(
                "{} {}",
                self.definitions[hypothesis],
                self.w.atom(&context, bound)
            ));
        }
        let claim =
            &self.inductions.meaning.steps[self.inductions.sequents.tree.nodes[head].origin].claim;
        parts.extend(
            claim.context.iter().map(|&given| self.w.within(&context, given, Level::Disjunction)),
        );
        parts.push(self.w.formula(&context, claim.goal));
        if !variables.is_empty() {
            let binders =
                format!("forall {} : {},", variables.join(" "), self.w.names.library("nat"));
            parts[0] =
                format!("{binders}{}{}", if parts.len() > 1 { "\n  " } else { " " }, parts[0]);
        }
        parts.join(" ->\n  ")
    }

    /// What a hypothesis says of its `bound`.
    fn formula(&mut self, hypothesis: usize) -> String {
        let sequents = self.inductions.sequents;
        let sprout = sequents.hypotheses[hypothesis].sprout;
        let (context, _) = self.start(sprout);
        let measure = self.inductions.bound(&mut self.w.exprs, sprout, hypothesis);
        let smaller = format!("{} < {}", self.w.formula(&context, measure), self.w.added("bound"));
        self.general(sprout, Some(smaller), sequents.older(hypothesis))
    }

    /// The induction hypotheses, and the lemmas about them that the proofs so far have asked for.
    pub fn definitions(&mut self) -> String {
        let sequents = self.inductions.sequents;
        let [bound, lower, below, all] =
            ["bound", "lower", "below", "all"].map(|name| self.w.added(name));
        let nat = self.w.names.library("nat");
        let mut out = String::new();
        for (formula, hypothesis) in std::mem::take(&mut self.formulas) {
            let (_, variables) = self.start(sequents.hypotheses[hypothesis].sprout);
            let name = &self.definitions[hypothesis];
            out += &format!("Definition {name} ({bound} : {nat}) : Prop := {formula}.\n\n");
            if let Some(lemma) = self.lowerings.get(name) {
                let variables = variables.join(" ");
                let smaller = self.w.added("smaller");
                out += &format!(
                    "Lemma {lemma} {bound} {lower} : {lower} <= {bound} -> {name} {bound} -> {name} {lower}.\n\
                     Proof.\n  intros {smaller} {all} {variables} {below}.\n  \
                     exact ({all} {variables} (PeanoNat.Nat.lt_le_trans _ _ _ {below} {smaller})).\nQed.\n\n"
                );
            }
        }
        out
    }

    /// The tactics that take a head's statement to its sequent, with an induction for each
    /// hypothesis that it introduces; and the context after them.
    pub fn opening(&mut self, head: usize) -> (Vec<String>, Context) {
        let (mut context, variables) = self.start(head);
        let (inherited, own) = self.inductions.sequents.hyp(head);
        let guards = self.inductions.guards(&mut self.w.exprs, head).len();
        context.order =
            (1..=guards).map(|number| self.w.added(&format!("guard{number}"))).collect();
        let mut assumed = context.order.clone();
        assumed.extend(inherited.iter().map(|&hypothesis| self.held(hypothesis)));
        let [bound, below, all] = ["bound", "below", "all"].map(|name| self.w.added(name));
        let mut tactics = Vec::new();
        let mut introduced = [&variables[..], &assumed].concat();
        for &hypothesis in own {
            tactics.extend(with_names("intros", &std::mem::take(&mut introduced)));
            let measure = self.inductions.bound(&mut self.w.exprs, head, hypothesis);
            let above = self.w.exprs.make(Expr::Suc(measure));
            let start =
                [self.w.atom(&context, above), self.definitions[hypothesis].clone(), "_".into()];
            let within = [format!("({} _)", self.w.names.library("le_n"))];
            let arguments = [&start[..], &variables, &within, &assumed].concat();
            tactics.push(format!("refine {}.", call("Wf_nat.lt_wf_ind".to_owned(), arguments)));
            tactics.extend(with_names("clear", &[&variables[..], &assumed].concat()));
            let outer = [bound.clone(), all.clone()];
            let smaller = [below.clone()];
            tactics.extend(with_names(
                "intros",
                &[&outer[..], &variables, &smaller, &assumed].concat(),
            ));
            let name = self.held(hypothesis);
            tactics.push(format!(
                "pose proof ({all} _ {below}) as {name}; clear {bound} {all} {below}."
            ));
            assumed.push(name);
        }
        let step = &self.inductions.meaning.steps[self.inductions.sequents.tree.nodes[head].origin];
        introduced.extend(step.goal.context.iter().map(|(name, _)| self.w.hypothesis(name)));
        tactics.extend(with_names("intros", &introduced));
        (tactics, context)
    }

    /// A proof of `low <= high`, as an argument.
    fn at_most(&self, context: &Context, low: Id, high: Id) -> String {
        match &context.order[..] {
            _ if low == high => format!("({} _)", self.w.names.library("le_n")),
            [] => "ltac:(clear; lia)".to_owned(),
            facts => format!("ltac:(clear - {}; lia)", facts.join(" ")),
        }
    }

    /// A function and its arguments that prove `Γ → δ` for `node`, a bud or a head. The context is
    /// that of its premise.
    pub fn instance(&mut self, context: &Context, node: usize) -> (String, Vec<String>) {
        let inductions = self.inductions;
        let sequents = self.inductions.sequents;
        let (parent, premise) = inductions.premise(node).expect("it is a premise");
        let Arrival { head, values } = inductions.arrival(&mut self.w.exprs, node);
        // The term below which the head asks for a hypothesis, and the one below which it is held.
        let bounds = |w: &mut Writer, hypothesis: usize| {
            let [wanted, held] =
                [head, parent].map(|at| inductions.bound(&mut w.exprs, at, hypothesis));
            (
                w.exprs.substitute(wanted, &values),
                w.exprs.substitute(held, premise.split.as_slice()),
            )
        };
        let mut arguments: Vec<String> =
            values.iter().map(|&(_, value)| self.w.atom(context, value)).collect();
        let (function, older) = match sequents.tree.nodes[node].bud {
            None => (self.lemmas[&head].clone(), sequents.hyp(head).0),
            Some(bud) => {
                let closing = sequents.closing(bud);
                let (measure, bound) = bounds(self.w, closing);
                let above = self.w.exprs.make(Expr::Suc(measure));
                arguments.push(self.at_most(context, above, bound));
                (self.held(closing), sequents.older(closing))
            }
        };
        for guard in inductions.guards(&mut self.w.exprs, head) {
            let guard = self.w.exprs.substitute(guard, &values);
            let (low, high) = self.w.exprs.ends(guard).unwrap_or_default();
            arguments.push(self.at_most(context, low, high));
        }
        for &hypothesis in older {
            let (wanted, bound) = bounds(self.w, hypothesis);
            let held = self.held(hypothesis);
            arguments.push(if wanted == bound {
                held
            } else {
                let name =
                    || self.w.names.fresh(&format!("{}_lower", self.definitions[hypothesis]));
                let lemma = self
                    .lowerings
                    .entry(self.definitions[hypothesis].clone())
                    .or_insert_with(name)
                    .clone();
                let [bound_text, wanted_text] =
                    [bound, wanted].map(|term| self.w.atom(context, term));
                call(lemma, [bound_text, wanted_text, self.at_most(context, wanted, bound), held])
            });
        }
        (function, arguments)
    }
}

/// A tactic on some names, unless there are none.
pub fn with_names(tactic: &str, names: &[String]) -> Option<String> {
    (!names.is_empty()).then(|| format!("{tactic} {}.", names.join(" ")))
}
