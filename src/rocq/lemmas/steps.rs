//! Translates the record of a lemma: each step is a tactic that names all that it needs.
//!
//! Nothing is ever rewritten in place. A split or an unfolding only adds an equation, and `congruence`
//! and `lia` close each branch, as the kernel's classes and sums do.

use unravel_lang::program::{ConId, FunId, Type};

use super::place::Place;
use crate::analysis::lemmas::{self, Deduction, Head, Lemma, Proof};
use crate::rocq::obstacle::Exported;
use crate::rocq::print::{ATOM, Text, braced, hang, spaced};

/// How each back-link is proved: its site, the hypothesis for that, and how many measures this has.
pub type Hypotheses = Vec<(u32, String, usize)>;

impl Place<'_> {
    /// Asserts what follows from the equations, and gives its name.
    fn known(&mut self, statement: &str, script: &mut String) -> String {
        let name = self.scope.fresh("known");
        *script += &format!("assert ({name} : {}) by Steps.equate.\n", hang(statement, 2));
        name
    }

    fn proof(mut self, proof: &Proof, lambdas: &str, hypotheses: &Hypotheses) -> Exported<String> {
        self.context.budget.spend(20)?;
        Ok(match proof {
            Proof::Clash => "Steps.equate.".into(),
            Proof::Promised(call) => {
                let Head::Function(id, _) = call.head else {
                    unreachable!("only a function promises")
                };
                format!(
                    "apply {}.",
                    self.context.lemmas[&id].keeps.as_ref().expect("it is exported first")
                )
            }
            Proof::Arithmetic { tests, equations, .. } => {
                let mut script = String::new();
                let mut names = Vec::new();
                for (a, b) in equations {
                    names.push(self.known(&self.relation(a, "=", b), &mut script));
                }
                for test in tests {
                    let name = self.known(&self.literal(test), &mut script);
                    script += &format!("Steps.read_test {name}.\n");
                    names.push(name);
                }
                format!("{script}exfalso. {}. arithmetic.", clear_but(&names))
            }
            Proof::Step(step, rest) => {
                self.step(step, lambdas, hypotheses)
                    + "\n"
                    + &self.proof(rest, lambdas, hypotheses)?
            }
            Proof::Split(term, cases) => {
                let equation = self.scope.fresh("shape");
                let mut cases: Vec<_> = cases.iter().collect();
                // Rocq has `Some` first.
                cases.sort_by_key(|(built, _)| !matches!(built.head, Head::Con(ConId::JUST, _)));
                let mut patterns = Vec::new();
                let mut scripts = Vec::new();
                for (built, case) in cases {
                    let mut inner = self.clone();
                    inner.shapes.extend(term.as_variable().map(|_| equation.clone()));
                    let fields = built.args.iter().filter_map(lemmas::Term::as_variable);
                    let names = fields.map(|index| inner.scope.bind(&self.variables[index]));
                    patterns.push(match built.head {
                        Head::Tuple => names
                            .reduce(|all, last| format!("[{all} {last}]"))
                            .unwrap_or("[]".into()),
                        _ => names.collect::<Vec<_>>().join(" "),
                    });
                    scripts.push(inner.proof(case, lambdas, hypotheses)?);
                }
                let pattern = if let Type::Tuple(_) = term.ty {
                    patterns.remove(0)
                } else {
                    format!("[{}]", patterns.join(" | ").trim())
                };
                let last = scripts.pop().unwrap_or_default();
                let others: String = scripts.iter().map(|it| format!("\n{}", braced(it))).collect();
                let naming = self.scope.names.library("naming");
                format!(
                    "refine ({naming} {} _); intros {pattern} {equation}.{others}\n{last}",
                    self.text(term, ATOM)
                )
            }
        })
    }

    fn step(&mut self, step: &Deduction, lambdas: &str, hypotheses: &Hypotheses) -> String {
        let name = self.scope.fresh("step");
        let (statement, proof) = match step {
            Deduction::Unfold { call, result, .. } if call.head == Head::Apply => {
                (self.relation(call, "=", result), "Steps.equate.".into())
            }
            Deduction::Unfold { call, decided, result } => {
                let mut inner = self.clone();
                let mut script = String::new();
                let names: Vec<String> = decided
                    .iter()
                    .map(|(a, b)| inner.known(&self.relation(a, "=", b), &mut script))
                    .collect();
                script += &format!("{}. {}. ", clear_but(&names), self.opening(call));
                if !names.is_empty() {
                    script += &format!("revert{}. ", spaced(&names));
                }
                (
                    self.relation(call, "=", result),
                    format!("{script}{lambdas}Steps.decide_matches."),
                )
            }
            Deduction::Use { link, types, args, conclusion } => {
                let args = spaced(args.iter().map(|arg| self.text(arg, ATOM)));
                let proof = match hypotheses.iter().find(|(site, ..)| *site == link.site) {
                    None => {
                        let types = spaced(self.scope.scoped_type_args(types));
                        let lemma =
                            &self.context.proved[&self.context.hinted.lemmas[link.lemma].function];
                        format!("apply (@{lemma}{types}{args}); Steps.equate.")
                    }
                    Some((_, hypothesis, measures)) => {
                        let mut script = String::new();
                        let mut kept = self.shapes.clone();
                        if let Some(test) = &link.smaller {
                            kept = vec![
                                self.clone()
                                    .known(&self.literal(&(test.clone(), true)), &mut script),
                            ];
                            script += &format!("Steps.read_test {}.\n", kept[0]);
                        }
                        let same = spaced(vec![self.scope.names.library("eq_refl"); *measures]);
                        format!(
                            "{script}unshelve eapply (fun smaller => {hypothesis}{} smaller{args}{same});\n[{}; subst; arithmetic | Steps.equate ..].",
                            " _".repeat(*measures),
                            clear_but(&kept)
                        )
                    }
                };
                (self.literal(conclusion), proof)
            }
        };
        format!("assert ({name} : {}).\n{}", hang(&statement, 2), braced(&proof))
    }

    /// The tactic that puts the body of a call for the left side of an equation.
    fn opening(&self, call: &lemmas::Term) -> String {
        let Head::Function(id, types) = &call.head else { unreachable!("only a function unfolds") };
        let Some(lemma) = &self.context.lemmas[id].unfolding else {
            return "Steps.open_call".into();
        };
        let args = self
            .scope
            .scoped_type_args(types)
            .into_iter()
            .chain(call.args.iter().map(|it| self.text(it, ATOM)));
        format!("Steps.open_by {}", Text::apply(format!("@{lemma}"), args).at(ATOM))
    }

    /// The proof of the statement, once its variables are in scope.
    pub fn body(mut self, lemma: &Lemma, hypotheses: &Hypotheses) -> Exported<String> {
        let is_lambda = |id: &&FunId| self.context.program[**id].name.ends_with(".lambda");
        let lambdas = spaced(
            lemma.functions().iter().filter(is_lambda).map(|&id| self.context.names.function(id)),
        );
        let lambdas =
            if lambdas.is_empty() { lambdas } else { format!("cbv delta [{}]. ", lambdas.trim()) };
        let mut given: Vec<String> =
            lemma.statement.hypotheses.iter().map(|_| self.scope.fresh("given")).collect();
        let (conclusion, holds) = &lemma.statement.conclusion;
        let mut script = String::new();
        if conclusion.head == Head::Same {
            given.extend((!holds).then(|| self.scope.fresh("given")));
        } else if !matches!(lemma.proof, Proof::Promised(_)) {
            let naming = self.scope.names.library("naming");
            let denied = self.scope.fresh("denied");
            let cases = if *holds {
                format!("[exact {denied} | exfalso]")
            } else {
                format!("[exfalso | exact {denied}]")
            };
            script = format!(
                "refine ({naming} {} _); intros [|] {denied}; {cases}.\n",
                self.text(conclusion, ATOM)
            );
        }
        let intros =
            if given.is_empty() { String::new() } else { format!("intros{}.\n", spaced(&given)) };
        Ok(intros + &script + &self.proof(&lemma.proof, &lambdas, hypotheses)?)
    }
}

fn clear_but(names: &[String]) -> String {
    if names.is_empty() { "clear".into() } else { format!("clear -{}", spaced(names)) }
}
