//! Strongly connected components of a directed graph on the nodes `0..n` (Tarjan, 1972).
//!
//! The search keeps its own stack, since call chains can be as long as the file.
//!
//! With edges 0 → 1, 1 → 2, 2 → 1 and 2 → 3, it enters 0, 1, 2 and 3. Node 3 reaches nothing that was
//! entered before it, so it is a component. Node 2 reaches 1, so it stays open until the search is back at
//! 1, and those two are the next. Node 0 is the last.

use super::groups::Groups;

/// The components, each after all that it can reach.
pub struct Components {
    /// For each node, the index of its component.
    pub of: Vec<usize>,
    nodes: Vec<usize>,
    ends: Vec<usize>,
}

impl Components {
    pub fn new<I>(nodes: usize, mut successors: impl FnMut(usize) -> I) -> Components
    where
        I: Iterator<Item = usize>,
    {
        const NONE: usize = usize::MAX;
        let mut found = Components { of: vec![NONE; nodes], nodes: Vec::new(), ends: Vec::new() };
        // `low` is the lowest position on `open` that a node is known to reach.
        let mut low = vec![NONE; nodes];
        let mut open = Vec::new();
        let mut path = Vec::new();
        for root in 0..nodes {
            let mut entering = (low[root] == NONE).then_some(root);
            loop {
                if let Some(node) = entering.take() {
                    low[node] = open.len();
                    path.push((node, open.len(), successors(node)));
                    open.push(node);
                }
                let Some((node, position, rest)) = path.last_mut() else { break };
                let node = *node;
                let position = *position;
                match rest.next() {
                    Some(next) if low[next] == NONE => entering = Some(next),
                    Some(next) if found.of[next] == NONE => low[node] = low[node].min(low[next]),
                    Some(_) => {}
                    None => {
                        path.pop();
                        if low[node] == position {
                            open[position..].sort_unstable();
                            found.close(open.drain(position..));
                        } else if let Some(&(parent, ..)) = path.last() {
                            low[parent] = low[parent].min(low[node]);
                        }
                    }
                }
            }
        }
        found
    }

    /// The components of the graph that has these edges, each from the first of its `ends`.
    pub fn of_edges<E>(
        nodes: usize,
        edges: &[E],
        ends: impl Fn(&E) -> (usize, usize),
    ) -> Components {
        let out = Groups::new(nodes, edges.iter().map(|edge| ends(edge).0));
        Components::new(nodes, |node| out.of(node).map(|edge| ends(&edges[edge]).1))
    }

    fn close(&mut self, members: impl Iterator<Item = usize>) {
        for member in members {
            self.of[member] = self.ends.len();
            self.nodes.push(member);
        }
        self.ends.push(self.nodes.len());
    }

    pub fn count(&self) -> usize {
        self.ends.len()
    }

    /// The nodes of one component, in increasing order.
    pub fn members(&self, component: usize) -> &[usize] {
        let start = component.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.nodes[start..self.ends[component]]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[usize]> {
        (0..self.count()).map(|component| self.members(component))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_are_mutual_reachability_with_callees_first() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let n = random.usize(1..8);
            let edge: Vec<Vec<bool>> =
                (0..n).map(|_| (0..n).map(|_| random.u8(..5) == 0).collect()).collect();
            let pairs = || (0..n).flat_map(|a| (0..n).map(move |b| (a, b)));
            let mut reach = edge.clone();
            for via in 0..n {
                reach[via][via] = true;
                for (a, b) in pairs() {
                    reach[a][b] |= reach[a][via] & reach[via][b];
                }
            }
            let edge = &edge;
            let found = Components::new(n, |a| (0..n).filter(move |&b| edge[a][b]));
            for (a, b) in pairs() {
                assert_eq!(found.of[a] == found.of[b], reach[a][b] && reach[b][a]);
                assert!(!reach[a][b] || found.of[b] <= found.of[a]);
                assert!(found.members(found.of[a]).contains(&a));
            }
        }
    }
}
