//! The proof that every call of a component ends, one group of copies after another.

use std::rc::Rc;

use unravel_lang::program::FunId;

use super::claim::Claim;
use super::path::{Hinted, Path};
use super::principle::Principle;
use super::script::{Hypothesis, Script};
use crate::analysis::calls::Recursion;
use crate::analysis::record::FunctionCopy;
use crate::plan::{Method, plan};
use crate::rocq::context::Context;
use crate::rocq::obstacle::{Exported, Obstacle};
use crate::rocq::print::{
    ATOM, Scope, Text, braced, conjoin, conjunction, follow, forall, hang, project, spaced,
};
use crate::rocq::promises::Subjects;
use crate::rocq::sizes::{size_binders, size_variables};
use crate::rocq::terms::Env;
use crate::rocq::trees::{Frame, Tree, Unit};

pub struct Termination<'a> {
    pub context: &'a Context<'a>,
    pub units: &'a [Unit],
    pub trees: &'a [Rc<Tree>],
    /// The name of each unit's constructor, and of the function from calls to trees.
    pub constructors: &'a [String],
    pub body: &'a str,
    /// The copy for each claim, if the proof is on copies.
    pub copies: Option<&'a [FunctionCopy]>,
    pub claims: Vec<Claim>,
    pub planning: (Method, u64),
}

/// A scope with the type variables of a claim, their sizes and its holes.
struct Opened<'a> {
    scope: Scope<'a>,
    sizes: Vec<String>,
    binders: String,
    /// The names that `binders` binds.
    names: String,
}

impl<'a> Termination<'a> {
    fn open(&self, claim: &Claim, outer: Option<&Scope<'a>>) -> Opened<'a> {
        let mut scope = outer.cloned().unwrap_or_else(|| self.context.scope(0));
        scope.bind_types(claim.instance.variables);
        let sizes = size_variables(&mut scope);
        let holes = &claim.instance.holes;
        let binders =
            scope.type_binders("()") + &size_binders(&scope, &sizes) + &scope.binders(holes);
        let names = spaced(&scope.types)
            + &spaced(&sizes)
            + &spaced(holes.iter().map(|hole| scope.name(hole)));
        Opened { scope, sizes, binders, names }
    }

    fn index(&self, function: FunId) -> usize {
        self.claims.partition_point(|claim| claim.function < function)
    }

    /// The statement of each claim.
    pub fn statements(&self) -> Vec<String> {
        let statement = |claim: &Claim| {
            let (Opened { scope, sizes, binders, .. }, instance) =
                (self.open(claim, None), &claim.instance);
            let args = [scope.type_args(&instance.types), scope.args(&instance.args)].concat();
            let call = Text::apply(self.constructors[claim.unit].clone(), args).at(ATOM);
            let subjects = Subjects { scope: &scope, sizes: &sizes, params: &instance.holes };
            let promise = self.context.postcondition(claim.function, &subjects, &instance.result);
            let ends = follow(
                &format!("{} {} {call}", scope.names.library("call_ends"), self.body),
                &promise,
                2,
            );
            format!("Definition {}{binders} : Prop :=\n  {}.", claim.name, hang(&ends, 2))
        };
        self.claims.iter().map(statement).collect()
    }

    /// Proves the claims of functions that call each other, given those that they call besides.
    pub fn group(
        &mut self,
        functions: &[FunId],
        recursion: Option<&Recursion>,
    ) -> Exported<Vec<String>> {
        let members: Vec<usize> = functions.iter().map(|&function| self.index(function)).collect();
        let names = self.context.names;
        let first = &self.claims[members[0]];
        let name = names.global(&format!("{}_proof", first.name));
        let always = |&member: &usize| {
            let Opened { binders, names, .. } = self.open(&self.claims[member], None);
            forall(&binders, &format!("{}{names}", self.claims[member].name))
        };
        let statement = follow(
            &format!("Lemma {name} :"),
            &conjunction(members.iter().map(always).collect()),
            2,
        );
        let mut texts = Vec::new();
        let scope = self.context.scope(0);
        let proof = match recursion {
            None => {
                let opened = self.open(first, None);
                format!("intros{}. {}", opened.names, self.script(first, &opened, &[])?)
            }
            Some(recursion) => {
                let (method, budget) = self.planning;
                let plan =
                    plan(&recursion.system, method, budget).map_err(|_| Obstacle::TooLarge)?;
                let principle = Principle::new(&recursion.system, &plan);
                self.context.budget.spend(principle.size())?;
                let lemma = names.global(&format!("{}_induction", first.name));
                texts.push(principle.lemma(&lemma, scope.clone()));
                self.by_induction(&lemma, &principle, recursion, &members)?
            }
        };
        texts.push(format!("{statement}.\nProof.\n  {}\nQed.", hang(&proof, 2)));
        for (at, &member) in members.iter().enumerate() {
            self.claims[member].proof = Some(project(&scope, &name, at, members.len()));
        }
        Ok(texts)
    }

    fn by_induction(
        &self,
        lemma: &str,
        principle: &Principle,
        recursion: &Recursion,
        members: &[usize],
    ) -> Exported<String> {
        let mut predicates = String::new();
        let mut steps = String::new();
        let mut conclusions = Vec::new();
        let mut outer = self.context.scope(0);
        let all = outer.fresh("by_plan");
        for (function, &member) in members.iter().enumerate() {
            let claim = &self.claims[member];
            let positions = &principle.positions[function];
            let mut scope = outer.clone();
            let measures: Vec<String> =
                (1..=positions.len()).map(|at| scope.fresh(&format!("measure{at}"))).collect();
            let graphs = 1..=principle.graphs[function].len();
            let hypotheses: Vec<String> =
                graphs.map(|at| scope.fresh(&format!("IH{at}"))).collect();
            let opened = self.open(claim, Some(&scope));
            let subjects = Subjects {
                scope: &opened.scope,
                sizes: &opened.sizes,
                params: &claim.instance.holes,
            };
            let equation = |(name, &position): (&String, &usize)| {
                format!(
                    "{name} = {} ->\n",
                    self.context.measure(&recursion.measure(function, position), &subjects).0
                )
            };
            let equations: String = measures.iter().zip(positions).map(equation).collect();
            let mut predicate =
                forall(&opened.binders, &format!("{equations}{}{}", claim.name, opened.names));
            if !measures.is_empty() {
                predicate = format!("fun{} => {predicate}", spaced(&measures));
            }
            predicates += &format!("\n  ({})", hang(&predicate, 3));

            let calls =
                recursion.system.calls().iter().zip(&recursion.sites).zip(&principle.graph_of);
            let sites: Vec<Hypothesis> = calls
                .filter(|((call, _), _)| call.source == function)
                .map(|((call, site), &graph)| Hypothesis {
                    site: site.site,
                    name: hypotheses[graph].clone(),
                    measures: principle.positions[call.target].len(),
                })
                .collect();
            let intros = spaced(&measures)
                + &spaced(&hypotheses)
                + &opened.names
                + &" ->".repeat(measures.len());
            let step = format!("intros{intros}. {}", self.script(claim, &opened, &sites)?);
            steps += &format!("\n{}", braced(&step));

            let part = project(&outer, &all, function, members.len());
            let same = outer.names.library("eq_refl");
            let proof = format!(
                "{part}{}{}{}",
                " _".repeat(measures.len()),
                opened.names,
                spaced(vec![same; measures.len()])
            );
            conclusions.push(if opened.names.is_empty() {
                format!("({proof})")
            } else {
                format!("(fun{} => {proof})", opened.names)
            });
        }
        let holes = " _".repeat(members.len());
        let conclusion = follow("exact", &conjoin(&outer, conclusions), 2);
        Ok(format!(
            "unshelve epose proof ({lemma}{predicates}{holes}) as {all}.{steps}\n{conclusion}."
        ))
    }

    fn script(
        &self,
        claim: &Claim,
        opened: &Opened<'a>,
        hypotheses: &[Hypothesis],
    ) -> Exported<String> {
        let Termination { context, body, units, trees, claims, .. } = self;
        let instance = &claim.instance;
        let copy = self.copies.map(|copies| &copies[self.index(claim.function)]);
        let derivation = copy.map(|copy| &*copy.derivation);
        let mut path = Path::new(opened.scope.clone(), context.bounds_of(claim.function));
        let is_hinted = context.hinted.annotated.contains_key(&claim.function);
        path.hinted = is_hinted.then(|| Hinted {
            function: claim.function,
            params: instance.holes.iter().map(|hole| hole.term()).collect(),
            results: Vec::new(),
            has_promises: context.hinted.kept.contains_key(&claim.function),
        });
        let env = Env::new(&instance.types)
            .with(&units[claim.unit].instance.holes, instance.args.clone());
        let script = Script {
            context,
            body,
            units,
            trees,
            claims,
            hypotheses,
            sizes: &opened.sizes,
            derivation,
            has_own_sites: copy.is_none_or(|copy| copy.id == copy.origin),
        };
        let steps = script.walk(&trees[claim.unit], &Frame::default().with(env), path)?;
        Ok(format!("apply {}.\n{steps}", context.names.library("Enter")))
    }
}
