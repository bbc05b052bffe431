//! Programs that recurse in the ways of a textbook, and so mostly terminate: behind guards, through
//! helpers, tuples, flags and traversals. The rest of each body is random.

use std::collections::HashMap;

use fastrand::Rng;

/// Each is a few declarations. `F` is the function, `G` another of its own, and `vN` a variable.
/// `K` is a positive number. `<a|b>` is a number made from the numbers `a` and `b`, and `^` before
/// one says that it must be used.
const SCHEMES: &[&str] = &[
    "F : Nat -> Nat -> Nat\nF 0 v1 = <v1>\nF (Suc v1) v2 = <v1|v2|^F v2 v1|F v1 v2>",
    "F : Nat -> Nat\nF v1 = if v1 < K then <v1> else <v1|^F (v1 - 1)>",
    "F : Nat -> Nat\nF v1 = if v1 < 24 * 60 * 60 then <v1> else <^F (v1 - 24 * 60 * 60)>",
    "F : Nat -> Nat -> Nat\nF v1 v2 = if v1 >= v2 || v1 == 7 then <v2> else <v1|^F (v1 + K) v2>",
    "F : Nat -> Nat\nF 0 = <1>\nF 2 = <^F 1>\nF 100 = <^F 50>\nF v1 = <v1|^F (pred v1)>",
    "F : List Nat -> Nat\nF [] = <0>\n\
     F (v1 :: v2) = <v1|^F (filter (\\v3 -> v3 < <v1>) v2)|F (drop <v1> v2)|F (take 2 v2)>",
    "G : List a -> (List a, List a)\nG [] = ([], [])\n\
     G (v1 :: v2) = let (v3, v4) = G v2 in (v1 :: v4, v3)\n\
     F : List a -> Nat\nF [] = <0>\nF [v1] = <1>\n\
     F v1 = let (v2, v3) = G v1 in <length v1|^F v2|F v3>",
    "G : List a -> Maybe (a, List a)\nG [] = Nothing\nG (v1 :: v2) = Just (v1, v2)\n\
     F : List Nat -> Nat\nF v1 = case G v1 of { Nothing -> <0>; Just (v2, v3) -> <v2|^F v3> }",
    "F : List Nat -> Nat\nF [] = <2>\nF (v1 :: v2) = <v1|^F (map (\\v3 -> v3 + <v1>) v2)>",
    "F : (Nat, Nat) -> Nat\nF (0, v1) = <v1>\nF (Suc v1, 0) = <v1|^F (v1, K)>\n\
     F (Suc v1, Suc v2) = <v2|^F (v1, F (Suc v1, v2))>",
    "F : (Bool, Nat, List Nat) -> Nat\nF (True, v1, v2) = <v1|^F (False, v1 + K, v2)>\n\
     F (False, 0, v1) = <sum v1>\nF (False, Suc v1, v2) = <v1|^F (False, v1, v1 :: v2)>",
    "F : Nat -> Nat\nF v1 = <v1|^G (v1 > K) v1>\n\
     G : Bool -> Nat -> Nat\nG True v1 = <v1|^F (v1 - 1)>\nG False v1 = <v1>",
    "F : Nat -> Nat\nF 0 = <1>\nF (Suc v1) = <^G v1|F v1>\nG : Nat -> Nat\nG v1 = <v1|^F v1>",
    "F : T0 -> Nat\nF C0 = <0>\nF (C1 v1 v2) = <v1|^sum (map F v2)|length (filter (\\v3 -> F v3 > v1) v2)>",
    "F : Nat -> T0 -> Nat\nF v1 C0 = <v1>\n\
     F v1 (C1 v2 v3) = <v2|^foldr (\\v4 v5 -> <v5|^F <v1|v2> v4>) v1 v3>",
    "F : Nat -> T0 -> Nat\nF v1 C0 = <v1>\nF v1 (C1 v2 v3) = <v1|^foldl F v2 v3>",
    "G : (a -> Bool) -> List a -> Bool\nG _ [] = True\nG v1 (v2 :: v3) = v1 v2 && G v1 v3\n\
     F : T0 -> Nat\nF C0 = <0>\nF (C1 v1 v2) = if G (\\v3 -> <^F v3> > v1) v2 then <v1> else 1",
    "F : T0 -> Nat\nF C0 = <0>\nF (C1 v1 v2) = <v1|^G F v2>\nG : (T0 -> Nat) -> List T0 -> Nat\n\
     G _ [] = <0>\nG v1 (v2 :: v3) = <^v1 v2|G v1 v3> + <^G F v3>",
    "F : Nat -> Nat\nF 0 = <0>\nF (Suc v1) = <v1|^G (Just F) v1>\n\
     G : Maybe (Nat -> Nat) -> Nat -> Nat\nG (Just v1) v2 = <v2|^v1 v2>\nG Nothing _ = <^F 0>",
    "G : (a -> b) -> (c -> a) -> c -> b\nG v1 v2 = \\v3 -> v1 (v2 v3)\n\
     F : Nat -> Nat\nF v1 = let v2 = G F pred in if v1 == 0 then <0> else <v1|^v2 v1|G F pred v1>",
    "G : (Nat -> a, Nat) -> a\nG (v1, v2) = v1 (v2 - 1)\n\
     F : Nat -> Nat\nF v1 = if v1 > 0 then <v1|^G (\\v2 -> <v1|^F v2>, v1)> else <0>",
    "measure F v1 v2 -> v2 - v1\nF : Nat -> Nat -> Nat\n\
     F v1 v2 = if v1 < v2 then <v1|^F (Suc v1) v2> else <v1|v2>",
];

/// The ways to make a number from others, each of which is a `#`. `%` is a new variable, and `$`
/// is that variable again. The first `#` is always evaluated or under a lambda.
const FORMS: &[&str] = &[
    "# + #",
    "# - #",
    "Suc #",
    "2 * #",
    "max # #",
    "min # #",
    "if # < # then # else #",
    "if # == 0 && # /= 1 then # else #",
    "if not (# <= 2) || # > # then # else 1",
    "let % = # in $ + # + $",
    "let (%, _) = (#, #) in $",
    "case # of { 0 -> #; Suc % -> $ }",
    "case (#, #) of { (0, %) -> $; (_, 1) -> #; _ -> 3 }",
    "fst (#, #)",
    "(\\% -> # + $) #",
    "sum (map (\\% -> # + $) [1, #])",
    "length [#, #]",
];

struct Generator {
    random: Rng,
    variables: usize,
}

/// Its names are `fN` for functions, `vN` for variables, `T0` for a type and `CN` for constructors.
pub fn program(seed: u64) -> String {
    let mut this = Generator { random: Rng::with_seed(seed), variables: 5 };
    let mut text = "data T0 = C0 | C1 Nat (List T0)\n".to_owned();
    for index in 0..this.random.usize(1..3) {
        let scheme = SCHEMES[this.random.usize(..SCHEMES.len())]
            .replace("False", "Untrue")
            .replace('F', &format!("f{}", 2 * index))
            .replace('G', &format!("f{}", 2 * index + 1))
            .replace("Untrue", "False")
            .replace('K', ["1", "2", "3", "(2 * 5)"][this.random.usize(..4)]);
        text += &this.fill(&scheme);
        text.push('\n');
    }
    text
}

impl Generator {
    /// Replaces each `<…>`, the innermost first. A comparison has a space after its `<`.
    fn fill(&mut self, scheme: &str) -> String {
        let mut text = scheme.to_owned();
        let is_opening = |text: &str, at: usize| !text[at + 1..].starts_with([' ', '=']);
        while let Some((start, _)) = text.rmatch_indices('<').find(|it| is_opening(&text, it.0)) {
            let is_closing =
                |&(at, _): &(usize, _)| at > start && !text[..at].ends_with([' ', '-']);
            let (end, _) = text.match_indices('>').find(is_closing).expect("each is closed");
            let inside = text[start + 1..end].replace("||", "\0");
            let parts: Vec<String> = inside.split('|').map(|it| it.replace('\0', "||")).collect();
            let needed = parts.iter().find_map(|part| part.strip_prefix('^'));
            let atoms: Vec<&str> = parts.iter().map(|part| part.trim_start_matches('^')).collect();
            let depth = self.random.u32(..3);
            let number = self.number(&atoms, needed, depth);
            text.replace_range(start..=end, &number);
        }
        text
    }

    fn number(&mut self, atoms: &[&str], mut needed: Option<&str>, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return format!("({})", needed.unwrap_or(atoms[self.random.usize(..atoms.len())]));
        };
        self.variables += 1;
        let variable = format!("v{}", self.variables);
        let mut text = String::from("(");
        for letter in FORMS[self.random.usize(..FORMS.len())].chars() {
            match letter {
                '#' => {
                    let depth = self.random.u32(..=depth);
                    text += &self.number(atoms, needed.take(), depth);
                }
                '%' | '$' => text += &variable,
                _ => text.push(letter),
            }
        }
        text + ")"
    }
}

/// The identifiers of a text, in order.
pub fn identifiers(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|letter: char| !is_in_name(letter));
    words.filter(|word| word.starts_with(|first: char| first.is_alphabetic() || first == '_'))
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_' || letter == '\''
}

/// Gives most of a program's numbered names one from the pool that the program does not use. The
/// rest stay, so that the pool's names that are made from them still meet them.
pub fn rename(program: &str, pool: &[&str], seed: u64) -> String {
    const KEYWORDS: [&str; 10] =
        ["_", "case", "of", "let", "in", "if", "then", "else", "data", "measure"];
    let mut random = Rng::with_seed(seed);
    let mut free: Vec<&str> = pool.to_vec();
    free.retain(|name| !KEYWORDS.contains(name) && identifiers(program).all(|own| own != *name));
    free.sort_unstable();
    free.dedup();
    random.shuffle(&mut free);
    let mut names = HashMap::new();
    let mut renamed = String::new();
    for piece in program.split_inclusive(|letter: char| !is_in_name(letter)) {
        let word = piece.trim_end_matches(|letter: char| !is_in_name(letter));
        let is_upper = |name: &str| name.starts_with(char::is_uppercase);
        let is_numbered =
            word.starts_with(['f', 'v', 'T', 'C']) && word[1..].parse::<u32>().is_ok();
        let name = *names.entry(word).or_insert_with(|| {
            let stays = !is_numbered || random.u8(..if word.starts_with('f') { 2 } else { 8 }) == 0;
            let alike = free.iter().position(|name| is_upper(name) == is_upper(word));
            alike.filter(|_| !stays).map_or(word, |at| free.swap_remove(at))
        });
        renamed += name;
        renamed += &piece[word.len()..];
    }
    renamed
}
