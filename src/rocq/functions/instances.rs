//! The equations of a component whose trees look into its own functions.
//!
//! ```text
//! size (Rose kids)      = Suc (total size kids)
//! total f (kid :: kids) = f kid + total size kids
//! ```
//!
//! Here `total size` is a unit, an *instance* of `total`. It follows its tree by the equation of
//! `total`, but that equation is proved from the values of all the trees. The circle is broken by
//! induction on the calls of the instance. The tree of `total` at `size` makes the same calls, each
//! perhaps as a wider unit that knows fewer functions, so the induction also shows that each wider
//! unit has the same value. `instances.v` has the lemmas.

use unravel_lang::program::FunId;

use super::declarations::{open, unfolding};
use super::recursive::Recursive;
use crate::rocq::context::Lemmas;
use crate::rocq::ends::Claim;
use crate::rocq::print::{
    ATOM, COMPARISON, Scope, Text, braced, conjoin, conjunction, follow, hang,
};
use crate::rocq::terms::{Call, Callee, Env, Term};

impl<'a> Recursive<'a> {
    pub(super) fn own(&self, function: FunId) -> Option<usize> {
        self.functions.binary_search(&function).ok()
    }

    pub(super) fn has_own_instances(&self) -> bool {
        self.units[self.functions.len()..].iter().any(|unit| self.own(unit.origin).is_some())
    }

    /// Whether the file needs `instances.v`.
    pub(super) fn looks_into_itself(&self) -> bool {
        let mut inlined = self.trees.iter().flat_map(|tree| tree.inlined());
        self.has_own_instances() || inlined.any(|id| self.own(id).is_some())
    }

    /// The lemma that unfolds a function whose tree calls only functions that `solve` defines. It
    /// needs nothing of the other units.
    pub(super) fn early_unfolding(&self, claims: &[Claim], own: usize) -> (String, String) {
        unfolding(self.context, self.functions[own], |args| {
            let (mut scope, _, _) = open(self.context, self.functions[own]);
            let needed = scope.fresh("needed");
            let call = Text::apply(self.constructors[own].clone(), args.to_vec()).at(ATOM);
            let gives = format!("{} {}", self.library("solve_gives"), self.ends(claims, own, args));
            format!(
                "assert ({needed} : {}).\n  {{ {}. }}\n  \
                 follow_call ({needed} _ ({gives})).\n  open_surplus. {}.",
                self.needs(&call, &self.library("whole")),
                self.tactic("follow_needs"),
                self.follow()
            )
        })
    }

    fn tactic(&self, name: &str) -> String {
        format!("{name} {} {} {}", self.extensionality(), self.value, self.body)
    }

    /// That the `part` of what a call's tree gives is what following the tree gives.
    fn needs(&self, call: &str, part: &str) -> String {
        let Recursive { value, body, .. } = self;
        format!("{} {body} {value} ({body} {call}) {part}", self.library("needs"))
    }

    /// A call of the source as one of this unit, which must cover it.
    fn as_unit(&self, scope: &Scope, unit: usize, call: &Call) -> Vec<String> {
        let (types, holes) = self.units[unit].instance.fit(&call.types, &call.args);
        [scope.scoped_type_args(&types), scope.args(&holes)].concat()
    }

    /// The other instances that cover a unit, each with the unit's call as one of its own.
    fn wider(&self, scope: &Scope, unit: usize) -> Vec<String> {
        let narrow = &self.units[unit];
        let covers = |&wide: &usize| wide != unit && self.units[wide].covers(narrow);
        let call = |wide: usize| {
            let args = self.as_unit(scope, wide, &narrow.call());
            Text::apply(self.constructors[wide].clone(), args).at(ATOM)
        };
        (self.functions.len()..self.units.len()).filter(covers).map(call).collect()
    }

    /// The proof that the values are those of the trees, after the declarations that it needs.
    pub(super) fn solution_with_instances(
        &self,
        claims: &[Claim],
        lemmas: &[Lemmas],
        texts: &mut Vec<String>,
    ) -> String {
        let Recursive { context, value, body, .. } = self;
        let wider =
            context.names.global(&format!("{}_wider", context.names.stem(self.functions[0])));
        let all_sound = |unit: usize, scope: &Scope, _| {
            let sound = |call| format!("{} {body} {value} {call}", self.library("sound"));
            let parts = self.wider(scope, unit).into_iter().map(sound);
            conjunction(parts.chain([self.library("True")]).collect())
        };
        texts.push(self.by_cases(&wider, |_| "Prop".into(), all_sound));
        let mut runs = Vec::new();
        for (own, &id) in self.functions.iter().enumerate() {
            let instances = &self.units[self.functions.len()..];
            runs.push(instances.iter().any(|it| it.origin == id).then(|| self.runs(own, texts)));
        }
        let mut proof =
            format!("refine ({} {wider} _). {}.", self.library("solution_with"), self.intros());
        for unit in 0..self.units.len() {
            let case = self.instance_case(claims, lemmas, &runs, &wider, unit);
            proof += &format!("\n  - {}", hang(&case, 4));
        }
        proof
    }

    /// Writes the lemma that a function's body follows its tree, and gives its name.
    fn runs(&self, own: usize, texts: &mut Vec<String>) -> String {
        let Recursive { context, value, body, .. } = self;
        let id = self.functions[own];
        let name = context.names.global(&format!("{}_runs", context.names.stem(id)));
        let (scope, binders, args) = open(context, id);
        let call = Text::apply(self.constructors[own].clone(), args).at(ATOM);
        let left = scope.inferable(&context.codes[&id].body).at(COMPARISON - 1);
        let statement = format!("{left} =\n{} {value} ({body} {call})", self.library("run_tree"));
        let lead = follow(&format!("Lemma {name}{binders} :"), &statement, 2);
        texts.push(format!("{lead}.\nProof. {}. Qed.", self.follow()));
        name
    }

    /// The step of the induction for one unit: it agrees with its tree, and the wider ones are sound.
    fn instance_case(
        &self,
        claims: &[Claim],
        lemmas: &[Lemmas],
        runs: &[Option<String>],
        wider: &str,
        unit: usize,
    ) -> String {
        let (mut scope, _) = self.open(&self.units[unit]);
        let calls = scope.fresh("calls");
        let needed = scope.fresh("needed");
        let by_calls = format!("revert {calls}. {} {wider}.", self.tactic("follow_calls"));
        let mut text = format!("intros {calls}.\n");
        let origin = self.units[unit].origin;
        if self.has_lambdas && !self.is_solved(unit) {
            let source = self.source(&scope, &self.units[unit].call());
            text += &follow(&format!("pose proof ({}", self.library("Source")), &source, 2);
            text += ").\n";
        }
        let (agreement, follows) = match self.own(origin).filter(|&own| own != unit) {
            None => (self.agreement(claims, lemmas, unit), self.by_equation(lemmas, origin)),
            Some(own) => {
                let call = self.units[unit].call();
                let args = self.as_unit(&scope, own, &call);
                let made = Text::apply(self.constructors[own].clone(), args.clone()).at(ATOM);
                let part = self.surplus(&scope, &call.args[self.context.program[origin].arity()..]);
                text += &format!(
                    "assert ({needed} : {}).\n{}\n",
                    self.needs(&made, &part),
                    braced(&by_calls)
                );
                let follows = format!(
                    "refine ({} ({needed} _ ({} {})) _).\nopen_surplus. rewrite <- {}. clear. {}.",
                    self.library("eq_trans"),
                    self.library("solve_gives"),
                    self.ends(claims, own, &args),
                    runs[own].as_ref().expect("the origin of an instance has this lemma"),
                    self.follow()
                );
                (format!("right. {follows}"), follows)
            }
        };
        let count = self.wider(&scope, unit).len();
        let mut parts = vec![format!("({} _ _)", self.library("sound_by")); count];
        parts.push(self.library("I"));
        let parts = vec!["_".into(), conjoin(&scope, parts)];
        text += &format!("refine {}.\n{}", conjoin(&scope, parts), braced(&agreement));
        text + &format!("\n{}\n{}", braced(&by_calls), braced(&follows)).repeat(count)
    }

    /// The body that a call runs, in which the tactics find the lambdas that its trees have.
    fn source(&self, scope: &Scope, call: &Call) -> String {
        let Callee::Function(id) = call.callee else { unreachable!("a unit is of a function") };
        let code = &self.context.codes[&id];
        let (args, surplus) = call.args.split_at(code.params.len());
        let body = Env::new(&call.types).with(&code.params, args.iter().cloned()).term(&code.body);
        let whole =
            if surplus.is_empty() { body } else { Term::Apply(Box::new(body), surplus.to_vec()) };
        scope.inferable(&whole).at(ATOM)
    }

    /// The part of a function's result that these further arguments pick.
    fn surplus(&self, scope: &Scope, args: &[Term]) -> String {
        let applied = |rest, arg: String| format!("({} {arg} {rest})", self.library("applied_to"));
        scope.args(args).into_iter().rfold(self.library("whole"), applied)
    }
}
