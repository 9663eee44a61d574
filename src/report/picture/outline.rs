//! A spanning forest of a picture, written out like a table of contents.
//!
//! Counterexamples are nearly trees, with labels far wider than they are high. With a row for each
//! edge no label can cover another, and the drawing reads in the order of the Turtle beside it.

use std::collections::VecDeque;

use super::Picture;

/// One row of a drawing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct PictureRow {
    /// The edge, and the node above from which it hangs. A root has none.
    pub(super) branch: Option<(usize, usize)>,
    /// The other end of the edge.
    pub(super) node: usize,
    /// Whether the node's box is in this row. Otherwise the edge leads to another row.
    pub(super) has_box: bool,
}

/// Each edge is in one row, and so is each box.
pub(super) fn rows(picture: &Picture) -> Vec<PictureRow> {
    let (roots, below) = forest(picture);
    let root = |node| PictureRow { branch: None, node, has_box: true };
    let mut pending: Vec<PictureRow> = roots.into_iter().rev().map(root).collect();
    let mut rows = Vec::new();
    while let Some(row) = pending.pop() {
        if row.has_box {
            pending.extend(below[row.node].iter().rev());
        }
        rows.push(row);
    }
    rows
}

/// The roots, and the rows that hang from each node. Breadth first keeps the drawing narrow, and
/// an edge is followed backwards only to a node that no edge leads to forwards.
fn forest(picture: &Picture) -> (Vec<usize>, Vec<Vec<PictureRow>>) {
    let count = picture.nodes.len();
    let (mut leaving, mut entering) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    for (index, edge) in picture.edges.iter().enumerate() {
        leaving[edge.from].push(index);
        entering[edge.to].push(index);
    }
    let (mut roots, mut below) = (Vec::new(), vec![Vec::new(); count]);
    let (mut has_place, mut is_drawn) = (vec![false; count], vec![false; picture.edges.len()]);
    for root in 0..count {
        if std::mem::replace(&mut has_place[root], true) {
            continue;
        }
        roots.push(root);
        let (mut forwards, mut backwards) = (VecDeque::<usize>::new(), VecDeque::<usize>::new());
        forwards.extend(&leaving[root]);
        backwards.extend(&entering[root]);
        while let Some((edge, is_forwards)) = (forwards.pop_front().map(|edge| (edge, true)))
            .or_else(|| backwards.pop_front().map(|edge| (edge, false)))
        {
            if std::mem::replace(&mut is_drawn[edge], true) {
                continue;
            }
            let (from, to) = (picture.edges[edge].from, picture.edges[edge].to);
            let (parent, node) = if is_forwards { (from, to) } else { (to, from) };
            let has_box = !std::mem::replace(&mut has_place[node], true);
            below[parent].push(PictureRow { branch: Some((edge, parent)), node, has_box });
            if has_box {
                forwards.extend(&leaving[node]);
                backwards.extend(&entering[node]);
            }
        }
    }
    (roots, below)
}

#[cfg(test)]
mod tests {
    use super::super::{Arrow, NodeStyle, PictureNode};
    use super::*;

    #[test]
    fn each_edge_and_each_box_is_in_one_row_below_its_parent() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let node = PictureNode {
                name: String::new(),
                classes: vec![],
                form: NodeStyle::Resource,
                marked: false,
            };
            let count = random.usize(1..8);
            let edge = |_| {
                let (from, to) = (random.usize(..count), random.usize(..count));
                Arrow { from, to, label: String::new(), marked: false, dashed: false }
            };
            let picture = Picture { nodes: vec![node; count], edges: (0..6).map(edge).collect() };
            let (mut boxes, mut edges) = (Vec::new(), Vec::new());
            for row in rows(&picture) {
                if let Some((index, parent)) = row.branch {
                    let Arrow { from, to, .. } = picture.edges[index];
                    assert!([(from, to), (to, from)].contains(&(parent, row.node)));
                    assert!(boxes.contains(&parent));
                    edges.push(index);
                }
                boxes.extend(row.has_box.then_some(row.node));
            }
            boxes.sort_unstable();
            edges.sort_unstable();
            assert!(boxes.into_iter().eq(0..count) && edges.into_iter().eq(0..6));
        }
    }
}
