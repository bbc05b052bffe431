//! Programs of any size. The clauses of a family are the same text in `.rec` and in Agda.

/// Functions from numbers to a number: each with its name, its arity and its clauses.
pub struct Family(Vec<(String, usize, String)>);

fn spaced(words: impl Iterator<Item = String>) -> String {
    words.collect::<Vec<_>>().join(" ")
}

fn variables(range: std::ops::Range<usize>) -> String {
    spaced(range.map(|index| format!("x{index}")))
}

impl Family {
    /// A swap and a rotation, which make all permutations, and each take 1 from the first.
    pub fn permuting(n: usize) -> Family {
        let rest = variables(1..n);
        let last = variables(2..n);
        Family(vec![(
            "f".into(),
            n,
            format!(
                "f Zero {rest} = Zero\nf (Suc x0) {rest} = both (f x1 x0 {last}) (f {rest} x0)\n"
            ),
        )])
    }

    /// Clause `k` lowers parameter `k`, keeps those before it and raises those after it.
    pub fn lexicographic(n: usize) -> Family {
        let clause = |k: usize| {
            let kept = variables(0..k);
            let raised = format!(" (Suc x{k})").repeat(n - k - 1);
            format!("f {kept} (Suc x{k}){} = f {kept} x{k}{raised}\n", " Zero".repeat(n - k - 1))
        };
        Family(vec![(
            "f".into(),
            n,
            (0..n).rev().map(clause).collect::<String>()
                + &format!("f{} = Zero\n", " Zero".repeat(n)),
        )])
    }

    pub fn ring(n: usize) -> Family {
        let clauses = |k: usize| {
            format!("f{k} Zero b c d = Zero\nf{k} (Suc a) b c d = f{} b c d a\n", (k + 1) % n)
        };
        Family((0..n).map(|k| (format!("f{k}"), 4, clauses(k))).collect())
    }

    pub fn dense(n: usize) -> Family {
        let calls =
            (0..n).fold("Zero".to_owned(), |rest, callee| format!("both (f{callee} x y) ({rest})"));
        Family(
            (0..n)
                .map(|k| {
                    (format!("f{k}"), 2, format!("f{k} Zero y = y\nf{k} (Suc x) y = {calls}\n"))
                })
                .collect(),
        )
    }

    pub fn ackermanns(n: usize) -> Family {
        let clauses = "f Zero n = Suc n\nf (Suc m) Zero = f m (Suc Zero)\nf (Suc m) (Suc n) = f m (f (Suc m) n)\n";
        Family(
            (0..n).map(|k| (format!("f{k}"), 2, clauses.replace('f', &format!("f{k}")))).collect(),
        )
    }

    fn signature(name: &str, arity: usize) -> String {
        format!("{name} : {}Nat\n", "Nat -> ".repeat(arity))
    }

    pub fn in_rec(&self) -> String {
        let functions: String = self
            .0
            .iter()
            .map(|(name, arity, clauses)| Family::signature(name, *arity) + clauses)
            .collect();
        format!("{}both a b = a\n{functions}", Family::signature("both", 2))
    }

    /// Agda makes one mutual block of all that is declared before it is defined.
    pub fn in_agda(&self) -> String {
        let start = "module Family where\ndata Nat : Set where\n  Zero : Nat\n  Suc : Nat -> Nat\n";
        let mutual = self.0.len() > 1 && self.0[0].2.contains("f1 ");
        if !mutual {
            return start.to_owned() + &self.in_rec();
        }
        let signatures = self.0.iter().map(|(name, arity, _)| Family::signature(name, *arity));
        start.to_owned()
            + &Family(Vec::new()).in_rec()
            + &signatures.chain(self.0.iter().map(|each| each.2.clone())).collect::<String>()
    }
}

/// About `lines` lines of small recursive functions, as a person would lay them out.
pub fn ordinary(lines: usize) -> String {
    let block = "\
data Tree# a = Leaf# | Node# (Tree# a) a (Tree# a)

insert# : Nat -> Tree# Nat -> Tree# Nat
insert# x Leaf# = Node# Leaf# x Leaf#
insert# x (Node# l y r) =
  if x < y then Node# (insert# x l) y r
  else Node# l y (insert# x r)

-- Two inductions.
ack# : Nat -> Nat -> Nat
ack# 0       n       = Suc n
ack# (Suc m) 0       = ack# m 1
ack# (Suc m) (Suc n) = ack# m (ack# (Suc m) n)

count# : (a -> Bool) -> List a -> Nat
count# p xs = case xs of
  []      -> 0
  y :: ys -> if p y then 1 + count# p ys else count# p ys

zip# : List a -> List b -> List (a, b)
zip# (x :: xs) (y :: ys) = (x, y) :: zip# xs ys
zip# _         _         = []

even# : Nat -> Bool
even# 0       = True
even# (Suc n) = odd# n

odd# : Nat -> Bool
odd# 0       = False
odd# (Suc n) = even# n

";
    (0..lines.div_ceil(block.lines().count()))
        .map(|number| block.replace('#', &number.to_string()))
        .collect()
}
