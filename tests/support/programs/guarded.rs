//! Small, well-typed programs with data, guards, helpers and lambdas. Their recursive
//! calls are often, but not always, on something smaller.

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Nat,
    Bool,
    List,
    Tree,
    Pair,
}

const TYPES: [Type; 8] =
    [Type::Nat, Type::Nat, Type::Nat, Type::List, Type::List, Type::Tree, Type::Bool, Type::Pair];

impl Type {
    fn name(self) -> &'static str {
        ["Nat", "Bool", "List Nat", "Tree", "(Nat, List Nat)"][self as usize]
    }

    fn samples(self) -> &'static [&'static str] {
        match self {
            Type::Nat => &["0", "1", "2", "3"],
            Type::Bool => &["True", "False"],
            Type::List => &["[]", "[0]", "[2, 1]", "[1, 0, 2]"],
            Type::Tree => &["Leaf", "(Node 1 [])", "(Node 0 [Leaf, Node 2 [Leaf]])"],
            Type::Pair => &["(0, [])", "(2, [1, 0])"],
        }
    }
}

pub struct Generated {
    pub text: String,
    /// Calls of each function on small inputs.
    pub samples: Vec<String>,
}

struct Generator {
    random: Rng,
    signatures: Vec<(Vec<Type>, Type)>,
    /// How many functions the current one may call, and the one that it is.
    callable: usize,
    current: usize,
    scope: Vec<(String, Type)>,
    /// Whether a test or a match has been passed, as most recursive calls should wait for.
    guarded: bool,
    extreme: bool,
}

pub fn program(seed: u64) -> Generated {
    generate(seed, false)
}

/// A program that also has huge literals, high powers and long lists, and so may be too slow to run.
pub fn extreme_program(seed: u64) -> String {
    generate(seed, true).text
}

fn generate(seed: u64, extreme: bool) -> Generated {
    let mut random = Rng::with_seed(seed);
    let any = |random: &mut Rng| TYPES[random.usize(..TYPES.len())];
    let signatures: Vec<_> = (0..random.usize(1..4))
        .map(|_| ((0..random.usize(1..4)).map(|_| any(&mut random)).collect(), any(&mut random)))
        .collect();
    let mut this = Generator {
        random,
        signatures: signatures.clone(),
        callable: 0,
        current: 0,
        scope: Vec::new(),
        guarded: false,
        extreme,
    };
    let mut text = "data Tree = Leaf | Node Nat (List Tree)\n".to_owned();
    let mut samples = Vec::new();
    for (index, (params, result)) in signatures.iter().enumerate() {
        (this.current, this.callable) =
            (index, if this.random.u8(..3) == 0 { signatures.len() } else { index + 1 });
        this.scope.clear();
        let names: Vec<String> = params.iter().map(|&ty| this.bind(ty)).collect();
        let types: Vec<&str> = params.iter().chain([result]).map(|ty| ty.name()).collect();
        text += &format!(
            "f{index} : {}\nf{index} {} = {}\n",
            types.join(" -> "),
            names.join(" "),
            this.branch(*result, 3)
        );
        samples.extend((0..4).map(|_| {
            params
                .iter()
                .fold(format!("f{index}"), |call, ty| call + " " + this.choose(ty.samples()))
        }));
    }
    Generated { text, samples }
}

impl Generator {
    fn choose<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.random.usize(..options.len())]
    }

    fn bind(&mut self, ty: Type) -> String {
        self.scope.push((format!("v{}", self.scope.len()), ty));
        self.scope[self.scope.len() - 1].0.clone()
    }

    /// A variable, most often the latest, or else a constant.
    fn atom(&mut self, ty: Type) -> String {
        if self.extreme
            && self.random.u8(..7) == 0
            && let Some(extreme) = self.extreme_atom(ty)
        {
            return extreme;
        }
        let known: Vec<usize> =
            (0..self.scope.len()).filter(|&at| self.scope[at].1 == ty).collect();
        match (known.last(), self.random.u8(..10)) {
            (None, _) | (_, 0) => self.choose(ty.samples()).to_owned(),
            (Some(&latest), 1..5) => self.scope[latest].0.clone(),
            _ => {
                let at = self.choose(&known);
                self.scope[at].0.clone()
            }
        }
    }

    /// Something at or past the edge of a machine word, or of what is written out of a size.
    fn extreme_atom(&mut self, ty: Type) -> Option<String> {
        const HUGE: [&str; 6] = [
            "4294967296",
            "1152921504606846975",
            "1152921504606846976",
            "9223372036854775807",
            "18446744073709551616",
            "1000000000000000000000000000000000000000",
        ];
        let count = self.choose(&[2, 3, 4, 6, 20]);
        let form = match (ty, self.random.u8(..6)) {
            (Type::Nat, 0 | 1) => self.choose(&HUGE).to_owned(),
            (Type::Nat, 2) => format!("{} * $n", self.choose(&HUGE)),
            (Type::Nat, 3) => {
                format!("let p = $n + $n + 1 in {}p", "let p = p * p in ".repeat(count))
            }
            (Type::Nat, 4) => format!("let p = $n in {}p", "let p = p + p in ".repeat(count)),
            (Type::Nat, _) => format!("case {} of {{ Suc %n -> $n * $n; 0 -> $n }}", count - 2),
            (Type::List, 0..3) => {
                let length = self.choose(&[9, 9, 100, 100, 2_500, 25_000]);
                format!("let p = $n in [{}p]", "p, 1, ".repeat(length / 2))
            }
            _ => return None,
        };
        Some(self.fill(&form, ty, 0))
    }

    /// Fills in a form. `$N`, `$B`, `$L`, `$T` and `$P` are expressions, `$n`, `$l`, `$t` and `$p`
    /// atoms. Of type `ty`, `$R` is an expression, `$r` a guarded one and `$b` a base case. `%n` and
    /// so on bind a variable until the next `;` or `!`; `%k` binds a tree's children, for `$K`.
    /// `$#` is the first variable that the form binds.
    fn fill(&mut self, form: &str, ty: Type, depth: u32) -> String {
        let outer = self.scope.len();
        let mut out = String::from("(");
        let mut chars = form.chars();
        let named = |letter: char| {
            "NBLTP"
                .find(letter.to_ascii_uppercase())
                .map_or(ty, |at| [Type::Nat, Type::Bool, Type::List, Type::Tree, Type::Pair][at])
        };
        while let Some(c) = chars.next() {
            match (c, if matches!(c, '$' | '%') { chars.next().unwrap() } else { ' ' }) {
                ('$', 'r') => {
                    let before = std::mem::replace(&mut self.guarded, true);
                    out += &if self.random.bool() {
                        self.branch(ty, depth)
                    } else {
                        self.expr(ty, depth)
                    };
                    self.guarded = before;
                }
                ('$', 'b') => out += &self.expr(ty, 0),
                ('$', '#') => out += &format!("v{outer}"),
                ('$', '$') => out.push('$'),
                ('$', 'K') => out += &format!("v{}", outer + 1),
                ('$', letter) if letter.is_lowercase() => out += &self.atom(named(letter)),
                ('$', letter) => out += &self.expr(named(letter), depth),
                ('%', 'k') => out += &self.bind_children(),
                ('%', letter) => out += &self.bind(named(letter)),
                (';', _) => {
                    self.scope.truncate(outer);
                    out.push(c);
                }
                ('!', _) => self.scope.truncate(outer),
                _ => out.push(c),
            }
        }
        self.scope.truncate(outer);
        out + ")"
    }

    /// No expression has the type of a list of trees, so a constant holds its place in the scope.
    fn bind_children(&mut self) -> String {
        self.scope.push(("0".to_owned(), Type::Nat));
        format!("v{}", self.scope.len() - 1)
    }

    fn branch(&mut self, ty: Type, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else { return self.expr(ty, 1) };
        let on = self.scope[self.random.usize(..self.scope.len())].1;
        let forms: &[&str] = match on {
            Type::Nat => &[
                "case $n of { 0 -> $b; Suc %n -> $r }",
                "case ($n, $n) of { (Suc %n, Suc %n) -> $r; (0, 1) -> $r; _ -> $b }",
                "case $n of { 0 -> $b; 2 -> $r; _ -> $r }",
                "if $n == 0 then $b else $r",
                "if $n < $n then $r else $b",
                "if $B then $r else $r",
                "case $N of { Suc (Suc %n) -> $r; _ -> $b }",
                "case $n of { %n | $n == 0 -> $b | $B -> $r; 1 -> $b; _ -> $r }",
                "case $n of { %n | $n < 2 -> $b | otherwise -> $r }",
                "let { go %n | $n >= $n = $b | otherwise = case go ($# + 1) of { %r -> $R } } ! in go $n",
                "let { go %n | $n == $n = $b | otherwise = case go ($# + $n) of { %r -> $R } } ! in go $n",
                "let { go %n | $n < $n = $b | otherwise = case go ($# `div` $n) of { %r -> $r } } ! in go $N",
            ],
            Type::Bool => &["if $B then $r else $b", "case $B of { False -> $r; True -> $r }"],
            Type::List => &[
                "case $l of { [] -> $b; %n :: %l -> $r }",
                "case $L of { %n :: %n :: %l -> $r; _ -> $b }",
                "case $l of { %n :: %l | $B -> $r | $B -> $b; _ -> $b }",
                "case $l of { %l | $l == [] -> $b | otherwise -> w where { w = $r } }",
            ],
            Type::Tree => &[
                "case $t of { Leaf -> $b; Node %n %k -> foldr (\\%t %r -> $r) !$b $K }",
                "case $t of { Node %n (%t :: _) -> $r; _ -> $b }",
            ],
            Type::Pair => &[
                "case $P of { (%n, %l) -> $r }",
                "case $p of { (Suc %n, %l) -> $r; (0, %n :: %l) -> $r; _ -> $b }",
            ],
        };
        let form = self.choose(forms);
        self.fill(form, ty, depth)
    }

    fn call(&mut self, ty: Type, depth: u32) -> Option<String> {
        let allowed =
            if self.guarded || self.random.u8(..8) == 0 { self.callable } else { self.current };
        let fitting: Vec<usize> =
            (0..allowed).filter(|&function| self.signatures[function].1 == ty).collect();
        let function = (!fitting.is_empty()).then(|| self.choose(&fitting))?;
        let params = self.signatures[function].0.clone();
        let argument = |ty: Type| match self.random.u8(..4) {
            0 => self.expr(ty, depth.max(1)),
            1 if ty == Type::Nat => {
                let form = self.choose(&["$n - 1", "$n - 1", "$n `div` 2", "$n `mod` $n"]);
                self.fill(form, ty, 0)
            }
            _ => self.atom(ty),
        };
        Some(format!(
            "(f{function} {})",
            params.into_iter().map(argument).collect::<Vec<_>>().join(" ")
        ))
    }

    fn expr(&mut self, ty: Type, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else { return self.atom(ty) };
        if let Some(call) = (self.random.u8(..5) < 2).then(|| self.call(ty, depth)).flatten() {
            return call;
        }
        let forms: &[&str] = match ty {
            _ if self.random.u8(..8) == 0 => {
                &["(\\%r -> $R) !$R", "if $B then $R else $R", "case $L of { %l -> $R }"]
            }
            Type::Nat => &[
                "Suc $N",
                "$N + $N",
                "$N - $N",
                "$n + 1",
                "min $N $N",
                "max $N $N",
                "pred $N",
                "length $L",
                "sum $L",
                "fst $P",
                "2 * $n",
                "$n * $n",
                "$N `div` 2",
                "$n `div` $n",
                "$N `mod` 3",
                "$n `mod` $n",
            ],
            Type::Bool => &[
                "$N < $N",
                "$N <= $N",
                "$N == $N",
                "$N /= $N",
                "$n > 0",
                "$B && $B",
                "$B || $B",
                "not $B",
                "$T == $t",
                "even $n",
                "$n `elem` $l",
            ],
            Type::List => &[
                "$N :: $L",
                "$L ++ $L",
                "filter (\\%n -> $B) !$L",
                "map (\\%n -> $N) !$L",
                "take $N $L",
                "drop $N $L",
                "reverse $L",
                "snd $P",
                "[$n .. min 5 $n]",
                "(\\%l -> [$N | $B]) !$L",
                "filter (/= $n) . delete $n $$ $L",
            ],
            Type::Tree => &["Node $N [$T]", "Node $N []", "Node $n [$T, $T]"],
            Type::Pair => &["$N, $L"],
        };
        let form = self.choose(forms);
        self.fill(form, ty, depth)
    }
}
