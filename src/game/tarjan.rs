//! Strongly connected components of part of a game, by Tarjan's algorithm.
//!
//! The solver asks for those of many small parts, so each call costs only as much as its part.

use super::Vertex;
use super::arena::Edges;

/// The rank of a vertex of the part that has not been visited.
const UNVISITED: u32 = 0;
/// The rank of a vertex that is outside the part, or whose component is complete.
const DONE: u32 = u32::MAX;

pub struct Tarjan {
    /// The lowest visit number that each vertex is known to reach. All `DONE` between calls.
    ranks: Vec<u32>,
    path: Vec<TarjanFrame>,
    open: Vec<Vertex>,
}

struct TarjanFrame {
    vertex: Vertex,
    number: u32,
    next_edge: usize,
}

impl Tarjan {
    pub fn new(vertices: usize) -> Self {
        Self { ranks: vec![DONE; vertices], path: Vec::new(), open: Vec::new() }
    }

    /// Sorts `part` by component, so that no edge leads to a later one, and gives their sizes.
    pub fn sort(&mut self, edges: &Edges, part: &mut [Vertex]) -> Vec<usize> {
        part.iter().for_each(|vertex| self.ranks[vertex.index()] = UNVISITED);
        let (mut sorted, mut sizes) = (Vec::with_capacity(part.len()), Vec::new());
        let mut visits = 0;
        for &root in part.iter() {
            self.visit(root, &mut visits);
            while let Some(TarjanFrame { vertex, number, next_edge }) = self.path.last_mut() {
                let (vertex, rank) = (*vertex, self.ranks[vertex.index()]);
                match edges.of(vertex).get(*next_edge) {
                    Some(&next) if self.ranks[next.index()] == UNVISITED => {
                        self.visit(next, &mut visits);
                    }
                    Some(next) => {
                        self.ranks[vertex.index()] = rank.min(self.ranks[next.index()]);
                        *next_edge += 1;
                    }
                    None => {
                        if rank == *number {
                            sizes.push(self.close(vertex, &mut sorted));
                        }
                        self.path.pop();
                    }
                }
            }
        }
        part.copy_from_slice(&sorted);
        sizes
    }

    fn visit(&mut self, vertex: Vertex, visits: &mut u32) {
        if self.ranks[vertex.index()] == UNVISITED {
            *visits += 1;
            self.ranks[vertex.index()] = *visits;
            self.path.push(TarjanFrame { vertex, number: *visits, next_edge: 0 });
            self.open.push(vertex);
        }
    }

    /// Moves the component whose first vertex is `root` to `sorted`, and gives its size.
    fn close(&mut self, root: Vertex, sorted: &mut Vec<Vertex>) -> usize {
        let before = sorted.len();
        while let Some(member) = self.open.pop() {
            self.ranks[member.index()] = DONE;
            sorted.push(member);
            if member == root {
                break;
            }
        }
        sorted.len() - before
    }
}
