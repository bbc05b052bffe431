//! Reads sloped graphs from JSON.
//!
//! `{"Node": [[id, [height, ...]], ...], "Edge": [[[from, to], [[height, height, slope], ...]], ...]}`
//! stands alone or under a `graph` key. Other keys are ignored, `Bud` and `Height` among them.
//! An edge that is listed twice is one edge with the slopes of both, as it is for Cyclist.
//! Numbers are first taken as raw slices of the source, which is how each error finds its place.

use hashbrown::HashMap;
use indexmap::IndexMap;
use serde::Deserialize;
use serde_json::value::RawValue;
use unravel_lang::text::{Diagnostic, Source, Span};

use super::graph::SlopedGraph;
use crate::call_system::{Arc, CallSystem, SizeChangeGraph};
use crate::codes;
use crate::json;

/// The most memory that the matrices of one graph's edges may take.
const MAX_MATRIX_BYTES: usize = 1 << 30;

const SHAPE: &str = "a sloped graph is {\"Node\": [[id, [height, ...]], ...],\n\
    \"Edge\": [[[from, to], [[height, height, slope], ...]], ...]}";

/// One graph of a file, or why it could not be read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// Its `name`, or else the source's, with the line's number if the file has one graph a line.
    pub name: String,
    /// The graph, or what is wrong with its text.
    pub graph: Result<SlopedGraph, Diagnostic>,
}

/// The graph that `source` holds or, if `lines` is set, one for each line that is not blank.
/// There is always at least one entry, and each is read only when it is asked for.
pub fn read(source: &Source, lines: bool) -> impl Iterator<Item = Entry> + '_ {
    let lines = lines && !source.text().trim().is_empty();
    let texts = source.text().splitn(if lines { usize::MAX } else { 1 }, '\n').zip(1..);
    texts.filter(move |(text, _)| !lines || !text.trim().is_empty()).map(move |(text, line)| {
        let reader = GraphReader { source };
        let mut name = None;
        let graph = reader.document(text).and_then(|mut document| {
            name = document.name.take();
            reader.graph(document.graph.take().map_or(document, |inner| *inner), text)
        });
        let name = name.unwrap_or_else(|| {
            if lines { format!("{}:{line}", source.name()) } else { source.name().to_owned() }
        });
        Entry { name, graph }
    })
}

type Number<'s> = &'s RawValue;
type Edge<'s> = ([Number<'s>; 2], Vec<[Number<'s>; 3]>);

#[derive(Deserialize)]
#[serde(expecting = "an object")]
struct Document<'s> {
    name: Option<String>,
    #[serde(borrow)]
    graph: Option<Box<Document<'s>>>,
    #[serde(borrow, rename = "Node")]
    nodes: Option<Vec<(Number<'s>, Vec<Number<'s>>)>>,
    #[serde(borrow, rename = "Edge")]
    edges: Option<Vec<Edge<'s>>>,
}

struct GraphReader<'s> {
    source: &'s Source,
}

impl<'s> GraphReader<'s> {
    /// Where a slice of the source lies in it.
    fn span(&self, slice: &str) -> Span {
        let start = slice.as_ptr().addr() - self.source.text().as_ptr().addr();
        Span::new(start, start + slice.len())
    }

    fn malformed(&self, at: &str, label: &str) -> Diagnostic {
        Diagnostic::new(codes::NOT_A_GRAPH, "this is not a sloped graph")
            .at(self.span(at), label)
            .with_note(SHAPE)
    }

    fn document(&self, text: &'s str) -> Result<Document<'s>, Diagnostic> {
        // Serde would take the items of a list for the fields of a document.
        if !text.trim_start().starts_with('{') {
            return Err(self.malformed(start(text), "expected an object"));
        }
        serde_json::from_str(text).map_err(|error| {
            let (message, at) = json::fault(text, &error);
            let message = message.as_str();
            let at = &text[at];
            // A list with too many items is reported as if its syntax were wrong.
            if serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok() {
                let label = if error.is_data() { message } else { "this is more than fits here" };
                return self.malformed(at, label);
            }
            let diagnostic = Diagnostic::new(codes::NOT_JSON, "this is not valid JSON")
                .at(self.span(at), message);
            if message == "trailing characters" && text.trim().contains('\n') {
                diagnostic.with_hint("name the file `.jsonl` if it has one graph on each line")
            } else {
                diagnostic
            }
        })
    }

    fn id(&self, number: Number) -> Result<i64, Diagnostic> {
        whole(number.get()).ok_or_else(|| {
            Diagnostic::new(codes::BAD_ID, "an id must be a whole number that fits in 64 bits")
                .at(self.span(number.get()), "this is not one")
        })
    }

    fn graph(&self, document: Document, text: &str) -> Result<SlopedGraph, Diagnostic> {
        let missing = |key| self.malformed(start(text), &format!("this has no `{key}` key"));
        let nodes = document.nodes.ok_or_else(|| missing("Node"))?;
        let edges = document.edges.ok_or_else(|| missing("Edge"))?;
        let mut graph = SlopedGraph {
            system: CallSystem::new(),
            nodes: Vec::new(),
            heights: Vec::new(),
            node_spans: Vec::new(),
            edge_spans: Vec::new(),
        };
        let mut ids = Ids::default();
        for (node, heights) in nodes {
            self.node(node, &heights, &mut graph, &mut ids)?;
        }
        let mut bytes = 0;
        for edge in edges {
            self.edge(edge, &mut graph, &mut ids, &mut bytes)?;
        }
        for ((source, target), arcs) in ids.edges {
            graph.system.add_call(source, target, arcs);
        }
        Ok(graph)
    }

    fn node(
        &self,
        node: Number,
        heights: &[Number],
        graph: &mut SlopedGraph,
        ids: &mut Ids,
    ) -> Result<(), Diagnostic> {
        let id = self.id(node)?;
        let span = self.span(node.get());
        let function = graph.nodes.len();
        if let Some(first) = ids.functions.insert(id, function) {
            return Err(Diagnostic::new(codes::NODE_TWICE, format!("node {id} is listed twice"))
                .at(span, "again here")
                .at(graph.node_spans[first], "first here"));
        }
        let mut own = Vec::with_capacity(heights.len());
        for &height in heights {
            let height = self.id(height)?;
            ids.parameters.entry((function, height)).or_insert_with(|| {
                own.push(height);
                own.len() - 1
            });
        }
        graph.system.add_function(own.len());
        graph.nodes.push(id);
        graph.heights.push(own);
        graph.node_spans.push(span);
        Ok(())
    }

    fn edge(
        &self,
        ([from, to], slopes): Edge,
        graph: &mut SlopedGraph,
        ids: &mut Ids,
        bytes: &mut usize,
    ) -> Result<(), Diagnostic> {
        let function = |node: Number| {
            let id = self.id(node)?;
            ids.functions.get(&id).copied().ok_or_else(|| {
                Diagnostic::new(codes::NO_SUCH_NODE, format!("there is no node {id}"))
                    .at(self.span(node.get()), "this is not listed under `Node`")
            })
        };
        let (source, target) = (function(from)?, function(to)?);
        let span = self.span(from.get()).to(self.span(to.get()));
        let arities = (graph.system.arity(source), graph.system.arity(target));
        if !ids.edges.contains_key(&(source, target)) {
            *bytes += SizeChangeGraph::bytes(arities.0, arities.1);
            graph.edge_spans.push(span);
        }
        if *bytes > MAX_MATRIX_BYTES {
            let title = format!("the edges need more than {} MiB", MAX_MATRIX_BYTES >> 20);
            return Err(Diagnostic::new(codes::GRAPH_TOO_LARGE, title)
                .at(span, "the limit is passed here")
                .with_note(
                    "an edge takes two bits for each pair of heights, one from each of its ends",
                ));
        }
        let parameter = |function: usize, height: Number| {
            let id = self.id(height)?;
            ids.parameters.get(&(function, id)).copied().ok_or_else(|| {
                let title = format!("node {} has no height {id}", graph.nodes[function]);
                Diagnostic::new(codes::NO_SUCH_HEIGHT, title)
                    .at(self.span(height.get()), "this height")
                    .at(graph.node_spans[function], "is not listed for this node")
            })
        };
        let none = || SizeChangeGraph::new(arities.0, arities.1);
        let arcs = ids.edges.entry((source, target)).or_insert_with(none);
        for [i, j, slope] in slopes {
            arcs.add(parameter(source, i)?, parameter(target, j)?, self.slope(slope)?);
        }
        Ok(())
    }

    fn slope(&self, slope: Number) -> Result<Arc, Diagnostic> {
        match whole(slope.get()) {
            Some(0) => Ok(Arc::NonStrict),
            Some(1) => Ok(Arc::Strict),
            _ => Err(Diagnostic::new(codes::BAD_SLOPE, "a slope must be 0 or 1")
                .at(self.span(slope.get()), "this is neither")
                .with_note("0 is \"does not increase\" and 1 is \"decreases\"")),
        }
    }
}

/// The value of a JSON number such as `7`, `7.0` or `0.7e1`, if it is whole. It is worked out on the
/// digits, since a float would take two large ids for one.
fn whole(number: &str) -> Option<i64> {
    if let Ok(plain) = number.parse() {
        return Some(plain);
    }
    let (mantissa, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let (before, after) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let all = format!("{before}{after}");
    let digits = all.trim_end_matches('0');
    if matches!(digits, "" | "-") {
        return Some(0);
    }
    let zeros = (all.len() - digits.len()) as i64 - after.len() as i64;
    let power = u32::try_from(exponent.parse::<i64>().ok()?.checked_add(zeros)?).ok()?;
    digits.parse::<i64>().ok()?.checked_mul(10i64.checked_pow(power)?)
}

/// The first character that is not blank.
fn start(text: &str) -> &str {
    &text[json::point(text, text.len() - text.trim_start().len())]
}

/// What the ids of one graph stand for.
#[derive(Default)]
struct Ids {
    functions: HashMap<i64, usize>,
    parameters: HashMap<(usize, i64), usize>,
    edges: IndexMap<(usize, usize), SizeChangeGraph>,
}
