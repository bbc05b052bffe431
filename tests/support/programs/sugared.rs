//! Random expressions in two spellings: with guards, local definitions, sections, comprehensions and
//! `==` on data; and with none of those. Both must have the same value.

use fastrand::Rng;

/// What the plain spelling uses in place of the prelude's later functions.
pub const HELPERS: &str = "\
data Tree a = Leaf | Node a (List (Tree a))
type Pair a = (a, a)
fold : b -> (Nat -> b -> b) -> Nat -> b
fold zero _    0       = zero
fold zero step (Suc n) = step n (fold zero step n)
quotient : Nat -> Nat -> Nat
quotient n d = if d == 0 || n < d then 0 else Suc (quotient (n - d) d)
remainder : Nat -> Nat -> Nat
remainder n d = n - d * quotient n d
sameList : List Nat -> List Nat -> Bool
sameList (x :: xs) (y :: ys) = x == y && sameList xs ys
sameList xs        ys        = length xs + length ys == 0
each : List a -> (a -> List b) -> List b
each xs f = foldr (\\x rest -> f x ++ rest) [] xs
";

/// A form and its plain spelling. `$` starts a part, which has a digit to tell it from the others and
/// a letter for its type: `Nat`, `Bool` or `List Nat`. Then come the variables that it may use, up to
/// a `!`. `%x` is a new variable, for a number if it is `a` to `e`, and for a list if it is `s` or `t`.
type Form = (&'static str, &'static str);

const NUMBERS: &[Form] = &[
    ("$0N! + $1N!", "$0N! + $1N!"),
    ("$0N! `div` $1N!", "quotient $0N! $1N!"),
    ("mod $0N! $1N!", "remainder $0N! $1N!"),
    ("(`div` $0N!) . (+ $1N!) $ $2N!", "quotient ($2N! + $1N!) $0N!"),
    ("($0N! -) . (- $1N!) $ $2N!", "$0N! - ($2N! - $1N!)"),
    ("$0N! `max` $1N! + $2N!", "max $0N! $1N! + $2N!"),
    ("length $0L!", "length $0L!"),
    (
        "case $0L! of { %a :: %s | $1Bas! -> $2Nas! | $3Ba! -> $4Ns!; [%b] | $5Bb! -> %b; _ -> $6N! }",
        "let %o = case $0L! of { [%b] -> if $5Bb! then %b else $6N!; _ -> $6N! } in \
         case $0L! of { %a :: %s -> if $1Bas! then $2Nas! else if $3Ba! then $4Ns! else %o; _ -> %o }",
    ),
    (
        "case $0N! of { %a | $1Bab! -> $2Nabc! | $3Bac! -> %b where { %b = $4Na!; %c = $5Nab! }; _ -> $6N! }",
        "let %a = $0N! in let %b = $4Na! in let %c = $5Nab! in \
         if $1Bab! then $2Nabc! else if $3Bac! then %b else $6N!",
    ),
    (
        "let { %a = $0N!; (%b, %c) = (%f 1, %a); %f %d = $1Nad! } in $2Nabc! + %f %b",
        "let %a = $0N! in let %f = \\%d -> $1Nad! in let (%b, %c) = (%f 1, %a) in $2Nabc! + %f %b",
    ),
    (
        "let { %f 0 = $0N!; %f (Suc %a) = $1Nab! where { %b = %f %a } } in %f (min 3 $2N!)",
        "fold $0N! (\\%a %b -> $1Nab!) (min 3 $2N!)",
    ),
    (
        "let { %f [] = $0N!; %f (%a :: %s) | $1Ba! = %g %s | otherwise = %a; %g %t = $2N! + %f %t } in %g $3L!",
        "$2N! + foldr (\\%a %b -> if $1Ba! then $2N! + %b else %a) $0N! $3L!",
    ),
    (
        "let { %f %a = let { %g %b = $0Nab! } in sum (map %g $1La!) } in %f $2N!",
        "let %a = $2N! in sum (map (\\%b -> $0Nab!) $1La!)",
    ),
    (
        "let { %f %x %y | $0B! = %x | otherwise = %y } in %f $1N! (length (%f $2L! $3L!))",
        "if $0B! then $1N! else length $3L!",
    ),
];

const TESTS: &[Form] = &[
    ("$0N! < $1N!", "$0N! < $1N!"),
    ("even $0N!", "remainder $0N! 2 == 0"),
    ("$0L! == $1L!", "sameList $0L! $1L!"),
    ("($0N!, Just $1L!) /= ($2N!, Just $3L!)", "not ($0N! == $2N! && sameList $1L! $3L!)"),
    ("$0B! == $1B!", "if $0B! then $1B! else not $1B!"),
    ("Node $0N! [Leaf, Node $1N! []] == Node $2N! [Leaf, Node 1 []]", "$0N! == $2N! && $1N! == 1"),
    ("$0N! `elem` $1L!", "length (filter (\\%a -> %a == $0N!) $1L!) > 0"),
    (
        "let { %f %x %y = [%x] == [%y] } in %f $0N! $1N! || %f $2L! $3L!",
        "$0N! == $1N! || sameList $2L! $3L!",
    ),
];

const LISTS: &[Form] = &[
    ("$0N! :: $1L!", "$0N! :: $1L!"),
    ("[$0N! .. min 4 $1N!]", "fold [] (\\%a %s -> %s ++ [$0N! + %a]) (Suc (min 4 $1N!) - $0N!)"),
    (
        "[$0Nab! | %a <- take 3 $1L!, $2Ba!, Suc %b <- take 2 $3La!]",
        "each (take 3 $1L!) (\\%a -> if not $2Ba! then [] else \
         each (take 2 $3La!) (\\%x -> case %x of { Suc %b -> [$0Nab!]; _ -> [] }))",
    ),
    ("filter (/= $0N!) $1L!", "filter (\\%a -> %a /= $0N!) $1L!"),
];

/// An expression of type `Nat` in the variables `n` and `xs`, with sugar and without.
pub fn expression(seed: u64) -> [String; 2] {
    let scope = [('N', "n".to_owned()), ('L', "xs".to_owned())];
    Generator { random: Rng::with_seed(seed), names: 0 }.part('N', &scope, 3)
}

struct Generator {
    random: Rng,
    names: usize,
}

impl Generator {
    fn part(&mut self, ty: char, scope: &[(char, String)], depth: usize) -> [String; 2] {
        if depth == 0 || (depth < 3 && self.random.u8(..3) == 0) {
            let atom = self.atom(ty, scope);
            return [atom.clone(), atom];
        }
        let forms = match ty {
            'N' => NUMBERS,
            'B' => TESTS,
            _ => LISTS,
        };
        let (sugar, plain) = forms[self.random.usize(..forms.len())];
        self.names += 1;
        let suffix = self.names;
        let mut texts = [sugar, plain].map(|form| name_variables(form, suffix));
        let holes = sugar.split('$').skip(1).filter(|rest| rest.starts_with(char::is_numeric));
        for hole in holes.map(|rest| rest.split('!').next().unwrap()) {
            let mut scope = scope.to_vec();
            for letter in hole.chars().skip(2) {
                scope.push((if letter < 's' { 'N' } else { 'L' }, format!("{letter}{suffix}")));
            }
            let parts = self.part(hole.chars().nth(1).unwrap(), &scope, depth - 1);
            for (text, part) in texts.iter_mut().zip(parts) {
                *text = text.replace(&format!("${hole}!"), &part);
            }
        }
        texts.map(|text| format!("({text})"))
    }

    fn atom(&mut self, ty: char, scope: &[(char, String)]) -> String {
        if ty == 'B' {
            return format!("({} <= {})", self.atom('N', scope), self.atom('N', scope));
        }
        let known: Vec<_> = scope.iter().filter(|(own, _)| *own == ty).collect();
        match (ty, self.random.u8(..5)) {
            ('N', 0) => self.random.u8(..4).to_string(),
            (_, 0) => ["[]", "[1]", "[2, 0, 1]"][self.random.usize(..3)].to_owned(),
            (_, 1 | 2) => known[known.len() - 1].1.clone(),
            _ => known[self.random.usize(..known.len())].1.clone(),
        }
    }
}

fn name_variables(form: &str, suffix: usize) -> String {
    let mut pieces = form.split('%');
    let start = pieces.next().unwrap().to_owned();
    pieces.fold(start, |text, piece| format!("{text}{}{suffix}{}", &piece[..1], &piece[1..]))
}
