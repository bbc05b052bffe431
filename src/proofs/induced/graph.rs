//! The derivation that a sloped graph induces.

use crate::proofs::cyclic::{CallName, CyclicProof, FunctionName, Names};
use crate::sloped::SlopedGraph;

impl CyclicProof {
    /// The derivation that covers a sloped graph. Node 3 is `n3`, and height 5 is `h5`.
    pub fn of_sloped_graph(name: &str, graph: &SlopedGraph) -> CyclicProof {
        let nodes = graph.nodes.iter().zip(&graph.heights).zip(&graph.node_spans);
        let functions = nodes.map(|((node, heights), &span)| FunctionName {
            name: format!("n{node}"),
            parameters: heights.iter().map(|height| format!("h{height}")).collect(),
            span,
        });
        let calls = graph.edge_spans.iter().map(|&span| CallName { name: "edge".to_owned(), span });
        let names = Names { functions: functions.collect(), calls: calls.collect() };
        CyclicProof::induced(name, &graph.system, &names, None)
    }
}
