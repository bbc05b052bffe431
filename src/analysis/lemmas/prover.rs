//! Proves a statement: by deeper and deeper searches, and by proving first what those turn out to lack.

use unravel_lang::program::{FunId, Program, Type};

use super::branch::Branch;
use super::conjectures::conjectures;
use super::library::Library;
use super::proof::{Lemma, Link, Literal, Proof, Statement, Step, Variable};
use super::search::{Reach, Search};
use super::show::declaration;
use super::term::Head;
use super::testing::Tester;
use super::write::{Callees, Writer};
use crate::analysis::calls::{Detail, subterm_graphs};
use crate::size_change::terminates;

/// How deep a variable is split at most, and how deep conjectures nest.
const DEEPEST_SPLIT: u32 = 3;
const DEEPEST_CONJECTURE: usize = 2;
/// How many conjectures may be proved for one statement.
const MOST_HELPERS: usize = 4;
/// The share of a statement's budget that one search may take.
const SEARCHES: usize = 8;

pub struct Prover {
    pub library: Library,
    pub lemmas: Vec<Lemma>,
    /// The work for one statement, with all its conjectures.
    budget: usize,
    left: usize,
    /// The conjectures that were proved, which any later proof may use.
    helpers: Vec<usize>,
    /// Those that are being proved or have failed, for the current statement.
    tried: Vec<Vec<Literal>>,
}

/// Why there is no proof.
pub struct Stuck {
    /// A declaration that passed the tests, and that would have closed the branch where the search stuck.
    pub wanted: Option<String>,
}

/// A branch that was not refuted, and the variables of its search.
type Open = (Branch, Vec<Variable>);

impl Prover {
    /// `budget` is that of the size-change test, whose steps are far cheaper.
    pub fn new(program: Program, budget: u64) -> Prover {
        let budget = (budget / 2_000) as usize;
        let library = Library::new(program);
        Prover {
            library,
            lemmas: Vec::new(),
            budget,
            left: 0,
            helpers: Vec::new(),
            tried: Vec::new(),
        }
    }

    /// Gives the index of the new lemma. Its proof may use the `usable` ones.
    pub fn prove(
        &mut self,
        name: &str,
        statement: &Statement,
        usable: &[usize],
    ) -> Result<usize, Stuck> {
        self.left = self.budget;
        self.tried = vec![statement.literals().cloned().collect()];
        let mut wanted = Vec::new();
        let proved = self.attempt(name, statement, usable, 0, &mut wanted);
        proved.ok_or_else(|| Stuck {
            wanted: wanted.iter().find_map(|it| declaration(&self.library, "missing", it)),
        })
    }

    /// `wanted` gets the conjectures that were not proved.
    fn attempt(
        &mut self,
        name: &str,
        statement: &Statement,
        usable: &[usize],
        depth: usize,
        wanted: &mut Vec<Statement>,
    ) -> Option<usize> {
        for round in 1..=MOST_HELPERS + 1 {
            let mut open = Vec::new();
            for reach in 1..=DEEPEST_SPLIT {
                match self.search(name, statement, usable, reach) {
                    Ok(lemma) => return Some(lemma),
                    Err(branches) => {
                        open.extend(branches.into_iter().take(if reach < DEEPEST_SPLIT {
                            3
                        } else {
                            0
                        }))
                    }
                }
            }
            (depth < DEEPEST_CONJECTURE && round <= MOST_HELPERS).then_some(())?;
            wanted.clear();
            let helper = self.conjecture(
                &format!("{name}.helper{round}"),
                statement,
                usable,
                (&open, depth),
                wanted,
            )?;
            self.helpers.push(helper);
        }
        None
    }

    /// Proves some conjecture that would close one of the branches.
    fn conjecture(
        &mut self,
        name: &str,
        within: &Statement,
        usable: &[usize],
        (open, depth): (&[Open], usize),
        wanted: &mut Vec<Statement>,
    ) -> Option<usize> {
        for (branch, variables) in open {
            (self.left > 0).then_some(())?;
            let mut tester = Tester::new(&mut self.library);
            let guesses = conjectures(&mut tester, branch, within, variables);
            self.left = self.left.saturating_sub(tester.spent / 4);
            for guess in guesses {
                let literals: Vec<Literal> = guess.literals().cloned().collect();
                if self.tried.contains(&literals) {
                    continue;
                }
                self.tried.push(literals);
                match self.attempt(name, &guess, usable, depth + 1, &mut Vec::new()) {
                    Some(lemma) => return Some(lemma),
                    None => wanted.push(guess),
                }
            }
        }
        None
    }

    /// Fails with the branch that is stuck, as it was at each depth, the shallowest first.
    fn search(
        &mut self,
        name: &str,
        statement: &Statement,
        usable: &[usize],
        depth: u32,
    ) -> Result<usize, Vec<Open>> {
        let usable = [usable, &self.helpers].concat();
        // Back-links that are each sound may not be so together. Then they are held to one variable.
        for on in [None].into_iter().chain((0..statement.variables.len()).map(Some)) {
            let limit = self.left.min(self.budget / SEARCHES);
            let mut search = Search::new(
                &mut self.library,
                (&self.lemmas, &usable),
                statement,
                Reach { depth, on },
                limit,
            );
            let proof = search.run();
            self.left = self.left.saturating_sub(search.work);
            let Search { variables, stuck, .. } = search;
            match proof {
                Some(proof) => {
                    if let Some(lemma) = self.record(name, statement, proof, variables) {
                        return Ok(lemma);
                    }
                }
                None if on.is_none() => {
                    return Err(stuck
                        .into_iter()
                        .rev()
                        .map(|it| (it, variables.clone()))
                        .collect());
                }
                None => {}
            }
        }
        Err(Vec::new())
    }

    /// Adds a lemma, if the size-change test finds its proof sound.
    pub fn record(
        &mut self,
        name: &str,
        statement: &Statement,
        proof: Proof,
        variables: Vec<Variable>,
    ) -> Option<usize> {
        let claim = self.as_claim(statement).unwrap_or_else(|| {
            let claim =
                Writer::new(&self.library, statement, &variables).claim(&format!("{name}.claim"));
            self.library.program.add_function(claim)
        });
        let itself = FunId(self.library.program.functions.len() as u32);
        let callees = Callees { lemmas: &self.lemmas, claim, itself };
        let function =
            Writer::new(&self.library, statement, &variables).proof(name, &proof, &callees);
        let function = self.library.program.add_function(function);
        let mut has_links = false;
        proof.walk(&mut |part| {
            has_links |= matches!(part, Proof::Step(Step::Use { link: Link::Back(_), .. }, _))
        });
        if has_links {
            let recursion = subterm_graphs(&self.library.program, &[function], Detail::Plain);
            terminates(&recursion.system, self.budget as u64 * 100)?.then_some(())?;
        }
        self.lemmas.push(Lemma { statement: statement.clone(), proof, variables, claim, function });
        Some(self.lemmas.len() - 1)
    }

    /// The function that was made to be the statement, if it is just a call of one.
    fn as_claim(&self, statement: &Statement) -> Option<FunId> {
        let (call, true) = &statement.conclusion else { return None };
        let Head::Function(id, types) = &call.head else { return None };
        let is_plain = statement.hypotheses.is_empty()
            && call.args == statement.arguments()
            && *types == Type::variables(types.len());
        (is_plain && self.library.is_helper(*id)).then_some(*id)
    }
}
