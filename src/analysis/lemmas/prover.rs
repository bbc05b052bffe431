//! Proves a statement: by deeper and deeper searches, and by proving first what those turn out to lack.
//!
//! What a search lacks may in turn need the statement that it is for, as a fact about a tree needs one
//! about its list of children, and that the first again. So a back-link may go to any statement that is
//! still *open*. A lemma with such a link is *pending*: it stands or falls with that statement.

use hashbrown::HashMap;
use unravel_lang::program::{FunId, Program, Relation};

use super::bounds::{Answered, bounds};
use super::branch::Branch;
use super::conjectures::{conjectures, survives};
use super::library::{Library, Role};
use super::proof::{Lemma, Literal, Proof, Statement, Variable};
use super::search::{LinkOrder, Search, SearchLimits, Standing};
use super::show::declaration;
use super::term::Head;
use super::testing::Tester;

/// How deep a variable is split at most, and how deep guesses nest.
const DEEPEST_SPLIT: u32 = 4;
const DEEPEST_CONJECTURE: usize = 2;
const DEEPEST_BOUND: usize = 4;
/// How many conjectures may be proved for one statement.
const MOST_HELPERS: usize = 4;
/// The share of a statement's budget that one search may take; and one for a bound, or with links
/// to other open statements.
const SEARCHES: usize = 8;
const SEARCHES_FOR_BOUNDS: usize = 64;
const SHORT_SEARCHES: usize = 200;
/// A guess is shown to the user only after this many more tests.
const SAMPLES_TO_SUGGEST: usize = 4_000;

pub struct Prover {
    pub library: Library,
    /// A statement has its place here from when it is opened, whether or not a proof is found.
    pub lemmas: Vec<Lemma>,
    /// The work for one statement, with all its guesses.
    pub budget: usize,
    /// The work that all statements together may still take.
    pub allowance: usize,
    left: usize,
    pub memory: Memory,
    /// The conjectures that are being proved or have failed, for the current statement.
    tried: Vec<Vec<Literal>>,
    /// How many guesses were proved for each function or lemma of the user's.
    numbers: HashMap<String, usize>,
    /// Outermost first.
    open: Vec<usize>,
    /// For each pending lemma, the outermost open statement that it rests on.
    pub(super) pending: HashMap<usize, usize>,
}

/// What the prover has learned on its own, which later proofs may use.
#[derive(Default)]
pub struct Memory {
    /// The guesses that were proved.
    helpers: Vec<usize>,
    /// The bounds that were guessed, and those that a proof was sought for, with or without guesses.
    answered: Vec<Answered>,
    sought: Vec<(Vec<Literal>, bool)>,
}

/// Why there is no proof.
pub struct Stuck {
    /// A declaration that passed the tests, and that would have closed the branch where the search stuck.
    pub wanted: Option<String>,
}

/// A branch that was not refuted, and the variables of its search.
type Unrefuted = (Branch, Vec<Variable>);

/// An open statement.
#[derive(Clone, Copy)]
struct Goal<'g> {
    lemma: usize,
    name: &'g str,
    statement: &'g Statement,
    /// The user's lemmas that its proof may use.
    usable: &'g [usize],
    /// Whether what its proof lacks may be guessed.
    may_guess: bool,
}

/// The functions that a statement calls.
fn called(statement: &Statement) -> Vec<FunId> {
    statement.literals().flat_map(|(term, _)| term.functions()).collect()
}

fn literals(statement: &Statement) -> Vec<Literal> {
    statement.literals().cloned().collect()
}

impl Prover {
    /// `budget` is that of the size-change test, whose steps are far cheaper.
    pub fn new(program: Program, budget: u64) -> Prover {
        Prover {
            library: Library::new(program),
            lemmas: Vec::new(),
            budget: (budget / 2_000) as usize,
            allowance: usize::MAX,
            left: 0,
            memory: Memory::default(),
            tried: Vec::new(),
            numbers: HashMap::new(),
            open: Vec::new(),
            pending: HashMap::new(),
        }
    }

    /// Gives the index of the new lemma. Its proof may use the `usable` ones.
    pub fn prove(
        &mut self,
        name: &str,
        statement: &Statement,
        usable: &[usize],
    ) -> Result<usize, Stuck> {
        let granted = self.budget.min(self.allowance);
        self.left = granted;
        self.tried = vec![literals(statement)];
        let mut wanted = Vec::new();
        let proved = self.attempt(name, statement, (usable, true), &mut wanted);
        self.allowance -= granted - self.left;
        proved.ok_or_else(|| Stuck { wanted: wanted.iter().find_map(|it| self.suggestion(it)) })
    }

    fn suggestion(&mut self, statement: &Statement) -> Option<String> {
        let line = declaration(&self.library, statement)?;
        survives(&mut Tester::new(&mut self.library), statement, SAMPLES_TO_SUGGEST).then_some(line)
    }

    /// `wanted` gets the conjectures that were not proved.
    fn attempt(
        &mut self,
        name: &str,
        statement: &Statement,
        (usable, may_guess): (&[usize], bool),
        wanted: &mut Vec<Statement>,
    ) -> Option<usize> {
        let lemma = self.reserve(name, statement);
        self.open.push(lemma);
        let is_proved = self.pursue(Goal { lemma, name, statement, usable, may_guess }, wanted);
        self.open.pop();
        if !is_proved {
            self.drop_pending(lemma);
        }
        is_proved.then_some(lemma)
    }

    /// Forgets the lemmas that were found for an open statement, and that may rest on it.
    fn drop_pending(&mut self, open: usize) {
        for (lemma, _) in self.pending.extract_if(|&lemma, _| lemma > open) {
            self.memory.helpers.retain(|&it| it != lemma);
            let own = literals(&self.lemmas[lemma].statement);
            self.memory.sought.retain(|(it, _)| *it != own);
        }
    }

    fn pursue(&mut self, goal: Goal, wanted: &mut Vec<Statement>) -> bool {
        let nesting = self.open.len();
        let is_bound = goal.statement.trigger.is_some();
        let is_numeric = self.is_numeric(goal.statement);
        if !goal.may_guess {
            return self.search(goal, 1, false).is_ok();
        }
        let mut conjectured = 0;
        loop {
            let mut unrefuted = Vec::new();
            let mut depth = 1;
            while depth <= DEEPEST_SPLIT {
                let before = self.left;
                let Err(branches) = self.search(goal, depth, false) else { return true };
                // A bound is cheaper than a deeper split, and leaves a shorter proof.
                if is_numeric
                    && nesting <= DEEPEST_BOUND
                    && depth == 1
                    && self.bound(goal, &branches)
                {
                    continue;
                }
                if depth == 1
                    && self.may_link_outwards(goal)
                    && self.search(goal, depth, true).is_ok()
                {
                    return true;
                }
                if depth <= 2 {
                    unrefuted.extend(branches.into_iter().take(3));
                }
                // Each level multiplies the work, so the last ones are only for a search that was short.
                let is_short = before - self.left < self.budget / SHORT_SEARCHES;
                if depth >= 3 - u32::from(is_bound) && !is_short {
                    break;
                }
                depth += 1;
            }
            if is_bound || nesting > DEEPEST_CONJECTURE || conjectured == MOST_HELPERS {
                return false;
            }
            conjectured += 1;
            wanted.clear();
            // For an equation, bounds are a last resort: they give a second way to write each number.
            let is_equation = !is_numeric
                && goal.statement.conclusion.0.head == Head::Prim(Relation::Equal.into());
            let has_new_lemma = self.conjecture(goal, &unrefuted, wanted)
                || is_equation && nesting == 1 && self.bound(goal, &unrefuted);
            if !has_new_lemma {
                return false;
            }
        }
    }

    /// Whether the statement compares sizes or numbers, as bounds and claims do.
    fn is_numeric(&self, statement: &Statement) -> bool {
        statement.trigger.is_some()
            || statement.is_inequality()
            || self.as_claim(statement).is_some()
    }

    /// Whether to try links to the statements that wait for this one. An equation about the same
    /// functions as theirs is a generalisation, which must stand alone.
    fn may_link_outwards(&self, goal: Goal) -> bool {
        let outer = &self.open[..self.open.len() - 1];
        let theirs: Vec<FunId> =
            outer.iter().flat_map(|&it| called(&self.lemmas[it].statement)).collect();
        let is_about_others = called(goal.statement).iter().any(|it| !theirs.contains(it));
        outer.iter().any(|&it| self.can_link_to(it))
            && (self.is_numeric(goal.statement) || is_about_others)
    }

    /// A claim has no call that a search could know it by.
    fn can_link_to(&self, open: usize) -> bool {
        self.as_claim(&self.lemmas[open].statement).is_none()
    }

    /// Tries a guess, and says whether it was proved.
    fn try_guess(&mut self, goal: Goal, guess: &Statement) -> bool {
        let (owner, _) = goal.name.split_once('.').unwrap_or((goal.name, ""));
        let name = format!("{owner}.helper");
        let lemma = self.attempt(&name, guess, (goal.usable, goal.may_guess), &mut Vec::new());
        let Some(lemma) = lemma else { return false };
        self.memory.helpers.push(lemma);
        // Most guesses fail, so they are numbered only now.
        let number = self.numbers.entry_ref(owner).or_insert(0);
        *number += 1;
        let Lemma { function, claim, .. } = self.lemmas[lemma];
        let functions = &mut self.library.program.functions;
        functions[function.index()].name = format!("{name}{number}").into();
        if functions[claim.index()].name == format!("{name}.claim") {
            functions[claim.index()].name = format!("{name}{number}.claim").into();
        }
        true
    }

    /// Proves bounds on the calls that the branches are stuck on, and says whether any is new. Most
    /// need no further guess, and one of those may be all that the goal lacks, so they go first.
    fn bound(&mut self, goal: Goal, branches: &[Unrefuted]) -> bool {
        let before = self.memory.helpers.len();
        for may_guess in [false, true] {
            for (branch, variables) in branches.iter().take(2) {
                if self.left == 0 || self.memory.helpers.len() > before {
                    break;
                }
                let mut tester = Tester::new(&mut self.library);
                let guesses = bounds(
                    &mut tester,
                    branch,
                    goal.statement,
                    variables,
                    &mut self.memory.answered,
                );
                self.left = self.left.saturating_sub(tester.spent / 8);
                for guess in guesses {
                    let sought = (literals(&guess), may_guess);
                    let is_known = |&it: &usize| self.lemmas[it].statement.literals().eq(&sought.0);
                    let is_new = !self.memory.sought.contains(&sought)
                        && !self.open.iter().chain(&self.memory.helpers).any(is_known);
                    if is_new && self.left > 0 {
                        self.memory.sought.push(sought);
                        if self.try_guess(Goal { may_guess, ..goal }, &guess) && may_guess {
                            return true;
                        }
                    }
                }
            }
        }
        self.memory.helpers.len() > before
    }

    /// Proves some conjecture that would close one of the branches.
    fn conjecture(
        &mut self,
        goal: Goal,
        branches: &[Unrefuted],
        wanted: &mut Vec<Statement>,
    ) -> bool {
        for (branch, variables) in branches {
            if self.left == 0 {
                break;
            }
            let mut tester = Tester::new(&mut self.library);
            let guesses = conjectures(&mut tester, branch, goal.statement, variables);
            self.left = self.left.saturating_sub(tester.spent / 4);
            for guess in guesses {
                if self.tried.contains(&literals(&guess)) || self.has_opaque_call(&guess) {
                    continue;
                }
                self.tried.push(literals(&guess));
                if self.try_guess(goal, &guess) {
                    return true;
                }
                wanted.push(guess);
            }
        }
        false
    }

    /// No induction can show anything of a function that cannot be unfolded.
    fn has_opaque_call(&self, statement: &Statement) -> bool {
        let functions = statement.conclusion.0.functions();
        functions.into_iter().any(|id| self.library.role(id) == Role::Opaque)
    }

    fn rules(&self, goal: Goal, with_outer: bool) -> Vec<(usize, Standing)> {
        let mut rules = vec![(goal.lemma, Standing::Itself)];
        let outer =
            self.open.iter().filter(|&&it| with_outer && it != goal.lemma && self.can_link_to(it));
        rules.extend(outer.map(|&it| (it, Standing::Open)));
        for &lemma in goal.usable.iter().chain(&self.memory.helpers) {
            let is_pending = self.pending.contains_key(&lemma);
            rules.push((lemma, if is_pending { Standing::Pending } else { Standing::Proved }));
        }
        rules
    }

    /// Fails with the branch that is stuck, as it was at each depth, the shallowest first.
    fn search(&mut self, goal: Goal, depth: u32, with_outer: bool) -> Result<(), Vec<Unrefuted>> {
        let rules = self.rules(goal, with_outer);
        let run =
            |this: &mut Prover, descent| this.run(goal, &rules, SearchLimits { depth, descent });
        // An equation has many instances at rebuilt values, and they would crowd out the useful ones.
        let widest =
            if self.is_numeric(goal.statement) { LinkOrder::Any } else { LinkOrder::Parts };
        match run(self, widest) {
            Ok(true) => Ok(()),
            // Back-links that are each sound may not be so together. Then fewer are allowed.
            Ok(false) => {
                let variables = (0..goal.statement.variables.len()).map(LinkOrder::Variable);
                let mut stricter = [LinkOrder::Parts].into_iter().chain(variables);
                let is_proved = stricter.any(|descent| matches!(run(self, descent), Ok(true)));
                if is_proved { Ok(()) } else { Err(Vec::new()) }
            }
            // A function that is no structural recursion asks for an induction on its own measure.
            Err(branches) => {
                let measures = if depth == 1 && !with_outer {
                    self.measures(goal.name, goal.statement)
                } else {
                    Vec::new()
                };
                let is_proved = measures
                    .into_iter()
                    .any(|it| matches!(run(self, LinkOrder::Measure(it)), Ok(true)));
                if is_proved { Ok(()) } else { Err(branches) }
            }
        }
    }

    /// If a proof is found, says whether it is sound, and then records it.
    fn run(
        &mut self,
        goal: Goal,
        rules: &[(usize, Standing)],
        limits: SearchLimits,
    ) -> Result<bool, Vec<Unrefuted>> {
        let is_slight = goal.statement.trigger.is_some()
            || rules.iter().any(|(_, rule)| *rule == Standing::Open);
        let share = if is_slight { SEARCHES_FOR_BOUNDS } else { SEARCHES };
        let limit = self.left.min(self.budget / share);
        let mut search =
            Search::new(&mut self.library, &self.lemmas, rules, goal.statement, limits, limit);
        let proof: Option<Proof> = search.run();
        self.left = self.left.saturating_sub(search.work);
        let Search { variables, stuck, .. } = search;
        let Some(proof) = proof else {
            return Err(stuck.into_iter().rev().map(|it| (it, variables.clone())).collect());
        };
        let measure = if let LinkOrder::Measure(id) = limits.descent { Some(id) } else { None };
        Ok(self.record(goal.lemma, proof, variables, measure, &self.open.clone()))
    }
}
