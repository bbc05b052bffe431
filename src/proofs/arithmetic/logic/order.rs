//! The rules for `≥` and `>` of `C_ind`, derived in HA from `n ≤ m := ∃k (n + k = m)` and
//! `n < m := suc(n) ≤ m` (Grotenhuis and Otten, Section 7).
//!
//! Each lemma is closed and is proved once, so a use costs a few cuts.

use super::deduction::{Deduction, Proved};
use super::expressions::Id;
use crate::proofs::ha::{Axiom, Expr, Inference};

#[derive(Clone, Copy)]
pub struct Order {
    /// `∀x. x ≤ x`
    refl: Proved,
    /// `∀x y z. x ≤ y → y ≤ z → x ≤ z`
    trans: Proved,
    /// `∀x y. x < y → x ≤ y`
    subsum: Proved,
    /// `∀x y. x ≤ y → suc(x) ≤ suc(y)`
    suc_monotone: Proved,
    /// `∀x y. suc(x) ≤ suc(y) → x ≤ y`
    suc_cancels: Proved,
    /// `∀x. x < 0 → ⊥`
    none_below_zero: Proved,
    /// `∀x. 0 ≤ x`
    zero_least: Proved,
    /// `∀x y. x = y → x ≤ y`
    of_equation: Proved,
}

/// The workbench on which the lemmas are proved.
struct Lemmas<'d> {
    d: &'d mut Deduction,
    /// `x`, `y` and `z`, and the two gaps `k` and `l`.
    variables: [Id; 5],
    zero: Id,
}

impl Lemmas<'_> {
    fn suc(&mut self, term: Id) -> Id {
        self.d.exprs.make(Expr::Suc(term))
    }

    fn add(&mut self, left: Id, right: Id) -> Id {
        self.d.exprs.make(Expr::Add(left, right))
    }

    /// `∀x. left = right`, by an induction whose two cases hold by computing.
    fn equation(&mut self, left: Id, right: Id) -> Proved {
        let x = self.variables[0];
        let formula = self.d.exprs.make(Expr::Equal(left, right));
        let hypothesis = self.d.assume(formula);
        let cases = [(self.zero, &[][..]), (self.suc(x), &[hypothesis])];
        let [base, step] = cases.map(|(term, using)| {
            let goal = self.d.exprs.substitute(formula, &[(x, term)]);
            self.d.by_rewriting(goal, using)
        });
        self.d.induction(x, formula, base, step)
    }

    /// `low ≤ high`, since `low + gap = high` by rewriting.
    fn at_most(&mut self, low: Id, gap: Id, high: Id, using: &[Proved]) -> Proved {
        let goal = self.d.exprs.ordered(low, high, false);
        let equation = self.d.exprs.open(goal, gap);
        let equation = self.d.by_rewriting(equation, using);
        self.d.right(Inference::ExistsRight(gap), goal, &[equation])
    }

    /// `low ≤ high → δ`, where `body` proves `δ` from `low + gap = high`.
    fn given(
        &mut self,
        [low, gap, high]: [Id; 3],
        body: impl FnOnce(&mut Self, Proved) -> Proved,
    ) -> Proved {
        let fact = self.d.exprs.ordered(low, high, false);
        let equation = self.d.exprs.open(fact, gap);
        let assumed = self.d.assume(fact);
        let equation = self.d.assume(equation);
        let proved = body(self, equation);
        let proved = self.d.exists_elim(assumed, gap, proved);
        self.d.discharge(&[fact], proved)
    }

    fn computed(&mut self, proved: Proved) -> Proved {
        let rewrites = self.d.compute(self.d.goal(proved));
        self.d.forwards(&rewrites, proved)
    }

    fn prove(&mut self) -> Order {
        let ([x, y, z, k, l], zero) = (self.variables, self.zero);
        let [suc_x, suc_y, suc_k] = [x, y, k].map(|term| self.suc(term));
        let [x_0, x_k, x_suc_k, k_l] =
            [(x, zero), (x, k), (x, suc_k), (k, l)].map(|(a, b)| self.add(a, b));
        let x_kl = self.add(x, k_l);
        let xk_l = self.add(x_k, l);
        let suc_xk = self.suc(x_k);
        let [add_zero, add_suc, associative] =
            [(x_0, x), (x_suc_k, suc_xk), (x_kl, xk_l)].map(|(left, right)| {
                let all = self.equation(left, right);
                self.d.instantiate(all, &[x])
            });

        let refl = self.at_most(x, zero, x, &[add_zero]);
        let trans = self.given([x, k, y], |s, first| {
            s.given([y, l, z], |s, second| s.at_most(x, k_l, z, &[associative, first, second]))
        });
        let subsum = self.given([suc_x, k, y], |s, equation| {
            let equation = s.computed(equation);
            s.at_most(x, suc_k, y, &[add_suc, equation])
        });
        let suc_monotone =
            self.given([x, k, y], |s, equation| s.at_most(suc_x, k, suc_y, &[equation]));
        let suc_cancels = self.given([suc_x, k, suc_y], |s, equation| {
            let equation = s.computed(equation);
            let axiom = s.d.axiom_at(Axiom::SucInjective, x_k, y);
            let equation = s.d.apply(axiom, equation);
            s.at_most(x, k, y, &[equation])
        });
        let none_below_zero = self.given([suc_x, k, zero], |s, equation| {
            let equation = s.computed(equation);
            let axiom = s.d.axiom_at(Axiom::ZeroNotSuc, x, x_k);
            let equation = flipped(s.d, equation);
            s.d.apply(axiom, equation)
        });
        let zero_least = self.at_most(zero, x, x, &[]);
        let equation = self.d.exprs.make(Expr::Equal(x, y));
        let assumed = self.d.assume(equation);
        let of_equation = self.at_most(x, zero, y, &[add_zero, assumed]);
        let of_equation = self.d.discharge(&[equation], of_equation);
        Order {
            zero_least: self.d.generalise(&[x], zero_least),
            of_equation: self.d.generalise(&[x, y], of_equation),
            refl: self.d.generalise(&[x], refl),
            trans: self.d.generalise(&[x, y, z], trans),
            subsum: self.d.generalise(&[x, y], subsum),
            suc_monotone: self.d.generalise(&[x, y], suc_monotone),
            suc_cancels: self.d.generalise(&[x, y], suc_cancels),
            none_below_zero: self.d.generalise(&[x], none_below_zero),
        }
    }
}

fn flipped(d: &mut Deduction, equation: Proved) -> Proved {
    let (left, right) = d.sides(d.goal(equation));
    let goal = d.exprs.make(Expr::Equal(right, left));
    d.convert(equation, equation, goal)
}

/// A lemma at some terms, applied to proofs of what it assumes.
fn cite(d: &mut Deduction, lemma: Proved, terms: &[Id], given: &[Proved]) -> Proved {
    let instance = d.instantiate(lemma, terms);
    given.iter().fold(instance, |function, &argument| d.apply(function, argument))
}

/// The terms `low` and `high` of a closed `low ≤ high`.
fn ends(d: &Deduction, fact: Proved) -> (Id, Id) {
    let (sum, high) = d.sides(d.sides(d.goal(fact)).0);
    (d.sides(sum).0, high)
}

impl Order {
    pub fn new(d: &mut Deduction) -> Order {
        let variables = [0, 1, 2, 3, 4].map(|index| d.exprs.reserved("n", index));
        let zero = d.exprs.make(Expr::Zero);
        let order = Lemmas { d, variables, zero }.prove();
        // These lemmas include `x + 0 = x`, which must not stand in for a user's own proof of it.
        d.stop_sharing();
        order
    }

    /// `term ≤ term`
    pub fn same(self, d: &mut Deduction, term: Id) -> Proved {
        cite(d, self.refl, &[term], &[])
    }

    /// `0 ≤ term`
    pub fn zero_least(self, d: &mut Deduction, term: Id) -> Proved {
        cite(d, self.zero_least, &[term], &[])
    }

    /// `m ≤ n`, assuming just that, or `m = n`, or if it is `backwards`, `n = m`.
    pub fn of_fact(self, d: &mut Deduction, fact: Id, backwards: bool) -> Proved {
        let assumed = d.assume(fact);
        let Expr::Equal(..) = d.exprs.get(fact) else { return assumed };
        let equation = if backwards { flipped(d, assumed) } else { assumed };
        let (low, high) = d.sides(d.goal(equation));
        cite(d, self.of_equation, &[low, high], &[equation])
    }

    /// `m ≤ n` with so many more `suc`s on each side.
    pub fn with_sucs(self, d: &mut Deduction, fact: Proved, count: i64) -> Proved {
        (0..count).fold(fact, |fact, _| {
            let (low, high) = ends(d, fact);
            cite(d, self.suc_monotone, &[low, high], &[fact])
        })
    }

    /// `m ≤ n` with so many fewer.
    pub fn without_sucs(self, d: &mut Deduction, fact: Proved, count: i64) -> Proved {
        (0..count).fold(fact, |fact, _| {
            let (low, high) = ends(d, fact);
            cite(d, self.suc_cancels, &[d.sides(low).0, d.sides(high).0], &[fact])
        })
    }

    /// `≥`-trans from `x ≥ y` and `y ≥ z`, which is also `>`-extend₀ when `y > z`.
    pub fn trans(self, d: &mut Deduction, upper: Proved, lower: Proved) -> Proved {
        let ((y, x), (z, _)) = (ends(d, upper), ends(d, lower));
        cite(d, self.trans, &[z, y, x], &[lower, upper])
    }

    pub fn subsum(self, d: &mut Deduction, strict: Proved) -> Proved {
        let (suc_y, x) = ends(d, strict);
        cite(d, self.subsum, &[d.sides(suc_y).0, x], &[strict])
    }

    /// `>`-extend₁, from `x > y` and `y ≥ z`.
    pub fn extend(self, d: &mut Deduction, upper: Proved, lower: Proved) -> Proved {
        let lower = self.with_sucs(d, lower, 1);
        self.trans(d, upper, lower)
    }

    /// `>`-ind: `∀x φ`, from a proof of `φ` that may assume `∀y (x > y → φ[y/x])`. That hypothesis
    /// holds of every `n` by ordinary induction, with no case analysis.
    pub fn well_founded(self, d: &mut Deduction, x: Id, proved: Proved) -> Proved {
        let [n, y, z] = [0, 1, 2].map(|index| d.exprs.reserved("n", index));
        let all = d.exprs.forall(&[x], d.goal(proved));
        let hypothesis = |d: &mut Deduction, bound: Id| {
            let smaller = d.exprs.ordered(z, bound, true);
            let instance = d.exprs.open(all, z);
            let guarded = d.exprs.implies(&[smaller], instance);
            d.exprs.forall(&[z], guarded)
        };
        // Proves the hypothesis at `bound`, given a way from `v < bound` to `φ[v/x]`.
        let below =
            |d: &mut Deduction, v, bound, body: &dyn Fn(&mut Deduction, Proved) -> Proved| {
                let smaller = d.exprs.ordered(v, bound, true);
                let assumed = d.assume(smaller);
                let proved = body(d, assumed);
                let proved = d.discharge(&[smaller], proved);
                d.generalise(&[v], proved)
            };
        let at_x = hypothesis(d, x);
        let at_n = hypothesis(d, n);
        let progressive = d.discharge(&[at_x], proved);
        let progressive = d.generalise(&[x], progressive);
        // The argument below assumes this one formula, so its context stays short.
        let assumed = d.assume(d.goal(progressive));
        let known = d.assume(at_n);
        let zero = d.exprs.make(Expr::Zero);
        let suc_n = d.exprs.make(Expr::Suc(n));
        let base = below(d, y, zero, &|d, smaller| {
            let falsity = cite(d, self.none_below_zero, &[y], &[smaller]);
            let goal = d.exprs.open(all, y);
            d.absurd(falsity, goal)
        });
        let step = below(d, y, suc_n, &|d, smaller| {
            let at_most = cite(d, self.suc_cancels, &[y, n], &[smaller]);
            let at_y = below(d, z, y, &|d, lower| {
                let under_n = self.trans(d, at_most, lower);
                cite(d, known, &[z], &[under_n])
            });
            cite(d, assumed, &[y], &[at_y])
        });
        let everywhere = d.induction(n, at_n, base, step);
        let here = d.instantiate(everywhere, &[n]);
        let conclusion = cite(d, assumed, &[n], &[here]);
        let conclusion = d.generalise(&[n], conclusion);
        d.cut(progressive, conclusion)
    }
}
