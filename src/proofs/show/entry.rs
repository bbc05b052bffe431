//! What is said about one node, and its lines of text. These types are also the JSON of `prove`:
//! fields are added, never changed.

use serde::Serialize;

/// Deeper lines are indented no further, so that a deep tree stays linear in size.
const DEEPEST: usize = 20;

/// Nodes are numbered from 1.
#[derive(Serialize)]
pub struct Entry {
    pub id: usize,
    pub judgment: String,
    /// In a concrete system, the judgment without the hypotheses that are unchanged.
    #[serde(skip)]
    pub brief: Option<String>,
    pub objects: Vec<Object>,
    /// The names that were reset on the way here.
    pub resets: Vec<String>,
    #[serde(flatten)]
    pub sequent: Option<Sequent>,
    #[serde(flatten)]
    pub end: End,
    /// How many branchings lie below it.
    #[serde(skip)]
    pub depth: usize,
}

#[derive(Serialize)]
pub struct Object {
    pub name: String,
    pub sort: String,
    pub stack: Vec<String>,
    pub struck: Vec<String>,
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum End {
    Rule { rule: String, premises: Vec<usize> },
    Bud { sprout: usize, progress: String },
}

#[derive(Default, Serialize)]
pub struct Sequent {
    pub ineq: Vec<String>,
    /// The induction hypotheses that it inherits.
    pub hyp: Vec<String>,
    /// The judgment as one formula.
    pub goal: String,
    /// The judgment's own hypotheses, the unchanged ones by name, and what it concludes from them.
    #[serde(skip)]
    pub antecedent: Vec<String>,
    #[serde(skip)]
    pub succedent: String,
    /// If a link is unfolded here, what it puts for the variables.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub used_with: Option<String>,
    pub forgets: Vec<String>,
    pub introduces: Vec<Hypothesis>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub closed_by: Option<Use>,
}

#[derive(Serialize)]
pub struct Hypothesis {
    pub name: String,
    pub on: String,
    /// If that is no variable, the variable that `formula` has in its place.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parameter: Option<String>,
    pub formula: String,
}

#[derive(Serialize)]
pub struct Use {
    pub hypothesis: String,
    pub at: Vec<String>,
}

pub fn hypothesis_name(hypothesis: usize) -> String {
    format!("H{}", hypothesis + 1)
}

pub fn turnstile(antecedent: &[String], succedent: &str) -> String {
    format!("{} ⊢ {succedent}", antecedent.join(", ")).trim_start().to_owned()
}

impl Sequent {
    /// The sequent with so many of the hypotheses that it introduces.
    pub fn holding(&self, introduced: usize) -> String {
        let new = self.introduces[..introduced].iter().map(|h| format!("{}({})", h.name, h.on));
        let new: Vec<String> = new.collect();
        turnstile(&[&self.ineq[..], &self.hyp, &new, &self.antecedent].concat(), &self.succedent)
    }
}

impl Hypothesis {
    pub fn definition(&self) -> String {
        format!(
            "{}({}) := {}",
            self.name,
            self.parameter.as_ref().unwrap_or(&self.on),
            self.formula
        )
    }
}

impl Entry {
    fn ending(&self) -> String {
        match (&self.end, self.sequent.as_ref().and_then(|sequent| sequent.closed_by.as_ref())) {
            (End::Rule { rule, premises }, _) if premises.len() > 1 => {
                let numbers: Vec<String> = premises.iter().map(usize::to_string).collect();
                format!("by {rule}, from {}", numbers.join(", "))
            }
            (End::Rule { rule, .. }, _) => format!("by {rule}"),
            (End::Bud { sprout, .. }, Some(Use { hypothesis, at })) if at.is_empty() => {
                format!("bud of {sprout}, closed by {hypothesis}")
            }
            (End::Bud { sprout, .. }, Some(Use { hypothesis, at })) => {
                format!("bud of {sprout}, closed by {hypothesis} at {}", at.join(", "))
            }
            (End::Bud { sprout, progress }, None) => {
                format!("bud of {sprout}, with progress on {progress}")
            }
        }
    }

    /// The judgment with a stack for each object, as in the paper's Figure 1.
    fn annotated(&self) -> String {
        let mut stacks = Vec::new();
        for Object { name, stack, struck, .. } in &self.objects {
            let name = if self.brief.is_some() { format!("{name}: ") } else { String::new() };
            let struck =
                if struck.is_empty() { String::new() } else { format!("[{}]", struck.concat()) };
            stacks.push(name + &stack.concat() + &struck);
        }
        let mut out = self.brief.as_ref().unwrap_or(&self.judgment).clone();
        if !stacks.is_empty() {
            out +=
                &format!("{}({})", if self.brief.is_some() { "  " } else { "" }, stacks.join(", "));
        }
        out += "  ";
        if !self.resets.is_empty() {
            out += &format!("reset {}; ", self.resets.join(", "));
        }
        out + &self.ending()
    }

    fn lines(&self) -> Vec<String> {
        let Some(sequent) = &self.sequent else { return vec![self.annotated()] };
        let mut lines = vec![sequent.holding(0)];
        lines.extend(sequent.used_with.iter().map(|values| format!("used with {values}")));
        // A leaf forgets nothing that matters.
        let is_leaf = !matches!(&self.end, End::Rule { premises, .. } if !premises.is_empty());
        if !sequent.forgets.is_empty() && !is_leaf {
            lines.push(format!("forget {}", sequent.forgets.join(", ")));
        }
        for hypothesis in &sequent.introduces {
            lines.push(format!("induction on {} gives {}", hypothesis.on, hypothesis.definition()));
        }
        lines.push(self.ending());
        lines
    }

    pub fn write(&self, out: &mut String) {
        let indent = "  ".repeat(self.depth.min(DEEPEST) + 1);
        let mut margin = format!("{}. ", self.id);
        for line in self.lines() {
            *out += &format!("{indent}{margin}{line}\n");
            margin = " ".repeat(margin.len());
        }
    }
}
