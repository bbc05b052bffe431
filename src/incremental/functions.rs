//! The functions and lemmas of a file as text: their fingerprints, and places in them that outlast an edit.

use std::hash::{DefaultHasher, Hash, Hasher};

use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;
use unravel_lang::index::{Declaration, Kind};
use unravel_lang::program::{FunId, FunctionKind, Name, Program};
use unravel_lang::text::{Diagnostic, Source, Span};

use crate::digraph::Components;

/// A function's position among [`Functions::all`].
pub type Position = usize;

pub struct Functions<'s> {
    pub source: &'s Source,
    pub declarations: &'s [Declaration<'s>],
    pub all: Vec<Function<'s>>,
    /// By the name, and whether it is a lemma's: those are apart from the names of functions.
    by_name: HashMap<(&'s str, bool), Position>,
    /// The declarations of types, by the names that they declare.
    types: HashMap<&'s str, SmallVec<[usize; 1]>>,
}

pub struct Function<'s> {
    pub name: &'s str,
    pub is_lemma: bool,
    /// Its signature, its measure and its clauses, as positions among the declarations.
    parts: SmallVec<[usize; 6]>,
    /// Of its text, and of the signatures and types that it names.
    pub fingerprint: u64,
}

pub fn fingerprint(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl<'s> Functions<'s> {
    pub fn new(source: &'s Source, declarations: &'s [Declaration<'s>]) -> Functions<'s> {
        let mut this = Functions {
            source,
            declarations,
            all: Vec::new(),
            by_name: HashMap::new(),
            types: HashMap::new(),
        };
        for (at, declaration) in declarations.iter().enumerate() {
            let name = declaration.name;
            if !declaration.is_type() {
                let is_lemma = declaration.kind == Kind::Lemma;
                let position = *this.by_name.entry((name, is_lemma)).or_insert(this.all.len());
                if position == this.all.len() {
                    let parts = SmallVec::new();
                    this.all.push(Function { name, is_lemma, parts, fingerprint: 0 });
                }
                this.all[position].parts.push(at);
            } else {
                for name in declaration.constructors.iter().map(|it| it.0).chain([name]) {
                    this.types.entry(name).or_default().push(at);
                }
            }
        }
        let meanings = this.meanings();
        for function in &mut this.all {
            let mut hasher = DefaultHasher::new();
            for &at in &function.parts {
                // The distance tells whether the clauses still stand together.
                (at - function.parts[0], source.slice(declarations[at].span)).hash(&mut hasher);
                for meaning in declarations[at].words.iter().filter_map(|word| meanings.get(word)) {
                    meaning.hash(&mut hasher);
                }
            }
            function.fingerprint = hasher.finish();
        }
        this
    }

    /// The declarations of the types and constructors that a declaration names.
    fn named_types(&self, at: usize) -> impl Iterator<Item = usize> {
        let words = self.declarations[at].words.iter();
        words.filter_map(|word| self.types.get(word)).flatten().copied()
    }

    /// For each name, a fingerprint of what a body that uses it relies on.
    fn meanings(&self) -> HashMap<&'s str, u64> {
        let is_relied_on = |&at: &usize| {
            matches!(self.declarations[at].kind, Kind::Data | Kind::Alias | Kind::Signature)
        };
        let relied_on: Vec<usize> = (0..self.declarations.len()).filter(is_relied_on).collect();
        let named = |node: usize| {
            self.named_types(relied_on[node]).filter_map(|at| relied_on.binary_search(&at).ok())
        };
        let mut prints = vec![0; relied_on.len()];
        let mut meanings = HashMap::<&str, u64>::new();
        for members in Components::new(relied_on.len(), named).iter() {
            let mut hasher = DefaultHasher::new();
            for &node in members {
                self.source.slice(self.declarations[relied_on[node]].span).hash(&mut hasher);
                for other in named(node) {
                    prints[other].hash(&mut hasher);
                }
            }
            for &node in members {
                prints[node] = hasher.finish();
                let declaration = &self.declarations[relied_on[node]];
                for name in declaration.constructors.iter().map(|it| it.0).chain([declaration.name])
                {
                    let meaning = meanings.entry(name).or_default();
                    *meaning = meaning.wrapping_add(prints[node]);
                }
            }
        }
        meanings
    }

    /// That of a function, and never of a lemma.
    pub fn position(&self, name: &str) -> Option<Position> {
        self.find(name, false)
    }

    pub fn find(&self, name: &str, is_lemma: bool) -> Option<Position> {
        self.by_name.get(&(name, is_lemma)).copied()
    }

    /// The function or the lemma of the file that `id` is, or is written in.
    pub fn position_of(&self, program: &Program, id: FunId) -> Option<Position> {
        let outermost = &program[program.outermost(id)];
        match outermost.kind {
            FunctionKind::Declared if !program.in_prelude(id) => self.find(&outermost.name, false),
            FunctionKind::Lemma => self.find(&outermost.name, true),
            _ => None,
        }
    }

    /// The name in its signature, if it has one.
    pub fn name_span(&self, function: Position) -> Span {
        let parts = self.all[function].parts.iter().map(|&at| &self.declarations[at]);
        let first = parts.min_by_key(|part| part.kind != Kind::Signature);
        first.expect("each function has a part").name_span
    }

    /// Of all the file but the text of its clauses. While that stays, no error can arise outside them.
    pub fn outline_fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        let start = self.declarations.first().map(|first| first.span.start as usize);
        self.source.text()[..start.unwrap_or(self.source.text().len())].hash(&mut hasher);
        for declaration in self.declarations {
            match declaration.kind {
                Kind::Clause => declaration.name.hash(&mut hasher),
                _ => self.source.slice(declaration.span).hash(&mut hasher),
            }
        }
        hasher.finish()
    }

    /// The signature of the function with this name, and the declaration of the type or the constructor.
    fn declaring(&self, name: &str) -> impl Iterator<Item = usize> + use<'_, 's> {
        let parts = self.position(name).into_iter().flat_map(|at| &self.all[at].parts);
        let signatures = parts.filter(|&&at| self.declarations[at].kind == Kind::Signature);
        signatures.chain(self.types.get(name).into_iter().flatten()).copied()
    }

    /// The declarations of `wanted`, and the signatures and types that those or `names` lead to.
    pub fn excerpt(&self, wanted: &[Position], names: &[&str]) -> Vec<Declaration<'s>> {
        let mut pending = Vec::new();
        for &function in wanted {
            pending.extend_from_slice(&self.all[function].parts);
            pending.extend(self.words(function).flat_map(|word| self.declaring(word)));
        }
        pending.extend(names.iter().flat_map(|name| self.declaring(name)));
        let mut is_kept = vec![false; self.declarations.len()];
        while let Some(at) = pending.pop() {
            if !std::mem::replace(&mut is_kept[at], true) {
                pending.extend(self.named_types(at));
            }
        }
        let kept = self.declarations.iter().zip(is_kept).filter(|&(_, is_kept)| is_kept);
        kept.map(|(declaration, _)| declaration.clone()).collect()
    }

    pub fn words(&self, function: Position) -> impl Iterator<Item = &'s str> {
        self.all[function].parts.iter().flat_map(|&at| &self.declarations[at].words).copied()
    }

    /// The file's own data types that a function names, and those in their fields.
    pub fn data_types(&self, function: Position) -> Vec<Name> {
        let mut pending = self.all[function].parts.to_vec();
        let mut seen = HashSet::new();
        while let Some(at) = pending.pop() {
            pending.extend(self.named_types(at).filter(|&other| seen.insert(other)));
        }
        let reached = seen.into_iter().map(|at| &self.declarations[at]);
        reached.filter(|it| it.kind == Kind::Data).map(|it| it.name.into()).collect()
    }

    /// Of some functions and of their order, which decides the call that a message starts from.
    pub fn joint_fingerprint(&self, functions: &[Position]) -> u64 {
        let mut parts = Vec::new();
        for function in functions.iter().map(|&at| &self.all[at]) {
            parts.extend(function.parts.iter().map(|&at| (at, function.fingerprint)));
        }
        parts.sort_unstable();
        let mut hasher = DefaultHasher::new();
        for (_, print) in parts {
            print.hash(&mut hasher);
        }
        hasher.finish()
    }

    /// The function that a place is in, and in which of its parts.
    fn part_at(&self, span: Span) -> Option<(Position, usize)> {
        let after = self.declarations.partition_point(|it| it.span.start <= span.start);
        let at = after.checked_sub(1)?;
        let Declaration { name, kind, .. } = self.declarations[at];
        let function = self.find(name, kind == Kind::Lemma)?;
        Some((function, self.all[function].parts.binary_search(&at).ok()?))
    }

    /// The function that has the main place of a diagnostic.
    pub fn owner(&self, diagnostic: &Diagnostic) -> Option<Position> {
        Some(self.part_at(diagnostic.labels().first()?.span)?.0)
    }

    pub fn anchor(&self, span: Span) -> Option<Anchor> {
        let (position, part) = self.part_at(span)?;
        let function = &self.all[position];
        let origin = self.declarations[function.parts[part]].span.start;
        let within = Span { start: span.start - origin, end: span.end - origin };
        Some(Anchor { function: function.name.into(), is_lemma: function.is_lemma, part, within })
    }

    /// Where an anchor is in this version of the text.
    pub fn locate(&self, anchor: &Anchor) -> Option<Span> {
        let parts = &self.all[self.find(&anchor.function, anchor.is_lemma)?].parts;
        let origin = self.declarations[*parts.get(anchor.part)?].span.start;
        Some(Span { start: origin + anchor.within.start, end: origin + anchor.within.end })
    }

    pub fn anchor_diagnostic(&self, diagnostic: &Diagnostic) -> Anchored {
        let anchors = diagnostic.labels().iter().map(|label| self.anchor(label.span)).collect();
        Anchored { diagnostic: diagnostic.clone(), anchors }
    }

    pub fn locate_diagnostic(&self, anchored: &Anchored) -> Diagnostic {
        let mut anchors = anchored.anchors.iter();
        anchored.diagnostic.moved(|_| self.locate(anchors.next()?.as_ref()?))
    }
}

/// A place, counted from the start of the declaration that it is in.
pub struct Anchor {
    function: Name,
    is_lemma: bool,
    part: usize,
    within: Span,
}

/// A diagnostic with an anchor for each label.
pub struct Anchored {
    diagnostic: Diagnostic,
    anchors: Vec<Option<Anchor>>,
}
