//! Parses the declarations of a `.cyc` file, and the steps of its proofs.

use chumsky::prelude::*;
use unravel_lang::text::{Diagnostic, Span, Token};

use crate::proofs::outline::{self, Boxed, Line, Name, bracketed, word};

pub const KEYWORDS: &[&str] = &["sort", "inductive", "judgment", "rule", "proof"];
const RESERVED: &[&str] = &["from", "with", "by"];

pub enum Declaration<'s> {
    Sort {
        name: Name<'s>,
        inductive: bool,
    },
    /// Each trace object with its sort, if it is given one.
    Judgment {
        name: Name<'s>,
        objects: Vec<(Name<'s>, Option<Name<'s>>)>,
    },
    Rule {
        name: Name<'s>,
        conclusion: Instance<'s>,
        premises: Vec<(Instance<'s>, Vec<Edge<'s>>)>,
    },
    Proof {
        name: Name<'s>,
        steps: Vec<WrittenStep<'s>>,
    },
}

/// A judgment, perhaps with a name or `_` for each of its objects.
pub struct Instance<'s> {
    pub judgment: Name<'s>,
    pub objects: Option<Vec<Name<'s>>>,
}

/// Each end is a name or a position.
pub struct Edge<'s> {
    pub high: Name<'s>,
    pub low: Name<'s>,
    pub strict: bool,
}

/// `LABEL: JUDGMENT by RULE` or `JUDGMENT back LABEL`; only the last two words are required.
pub struct WrittenStep<'s> {
    pub label: Option<Name<'s>>,
    pub judgment: Option<Name<'s>>,
    pub is_bud: bool,
    /// The rule, or the sprout's label.
    pub cites: Name<'s>,
    pub span: Span,
}

fn name<'t, 's: 't>() -> Boxed<'t, 's, Name<'s>> {
    outline::name(RESERVED)
}

fn rule<'t, 's: 't>() -> Boxed<'t, 's, Declaration<'s>> {
    let blank = just(Token::Underscore).map_with(|_, e| Name { text: "_", span: e.span() });
    let instance = name().then(bracketed(name().or(blank).boxed()));
    let instance = instance.map(|(judgment, objects)| Instance { judgment, objects });
    let position = select! { Token::Number(text) = e => Name { text, span: e.span() } };
    let end = name().or(position.labelled("a position"));
    let sign = one_of([Token::Greater, Token::GreaterEqual, Token::Less, Token::LessEqual]);
    let edge = group((end.clone(), sign, end)).map(|(left, sign, right)| {
        let downwards = matches!(sign, Token::Greater | Token::GreaterEqual);
        let (high, low) = if downwards { (left, right) } else { (right, left) };
        Edge { high, low, strict: matches!(sign, Token::Greater | Token::Less) }
    });
    let graph =
        word("with").ignore_then(edge.separated_by(just(Token::Comma)).at_least(1).collect());
    let premise = word("from")
        .ignore_then(instance.clone())
        .then(graph.or_not().map(Option::unwrap_or_default));
    let head = word("rule").ignore_then(name()).then_ignore(just(Token::Colon));
    group((head, instance, premise.repeated().collect()))
        .map(|(name, conclusion, premises)| Declaration::Rule { name, conclusion, premises })
        .boxed()
}

fn declaration<'t, 's: 't>() -> Boxed<'t, 's, Declaration<'s>> {
    let sort = word("inductive").or_not().then_ignore(word("sort")).then(name());
    let object = name().then(just(Token::Colon).ignore_then(name()).or_not()).boxed();
    let judgment = word("judgment").ignore_then(name()).then(bracketed(object));
    choice((
        sort.map(|(inductive, name)| Declaration::Sort { name, inductive: inductive.is_some() }),
        judgment.map(|(name, objects)| Declaration::Judgment {
            name,
            objects: objects.unwrap_or_default(),
        }),
        rule(),
        word("proof")
            .ignore_then(name())
            .map(|name| Declaration::Proof { name, steps: Vec::new() }),
    ))
    .boxed()
}

fn step<'t, 's: 't>() -> Boxed<'t, 's, WrittenStep<'s>> {
    let label = name().then_ignore(just(Token::Colon)).or_not();
    let judgment = outline::name(&["by", "back"]).or_not();
    let is_bud = word("by").to(false).or(word("back").to(true));
    group((label, judgment, is_bud, name()))
        .map_with(|(label, judgment, is_bud, cites), e| WrittenStep {
            label,
            judgment,
            is_bud,
            cites,
            span: e.span(),
        })
        .boxed()
}

/// The declarations, one for each group of lines.
pub fn parse<'s>(groups: &[Vec<Line<'s>>]) -> Result<Vec<Declaration<'s>>, Diagnostic> {
    let heads = groups.iter().map(|lines| {
        let is_proof = lines[0].tokens[0].0 == Token::Lower("proof");
        let (head, steps) = lines.split_at(if is_proof { 1 } else { lines.len() });
        (outline::joined(head), steps)
    });
    let heads: Vec<_> = heads.collect();
    let declaration = declaration();
    let step = step();
    let parsed = heads.iter().map(|(head, lines)| {
        let mut found = outline::parse(&declaration, head, "declaration")?;
        if let Declaration::Proof { steps, .. } = &mut found {
            for line in *lines {
                steps.push(outline::parse(&step, &line.tokens, "step")?);
            }
        }
        Ok(found)
    });
    parsed.collect()
}
