//! The text format of PGSolver, which other solvers read too.
//!
//! After the header `parity N;`, each vertex is `ID PRIORITY OWNER SUCCESSOR,… "LABEL";`.

use super::{Game, Player, Vertex};

/// Why a text is not a game.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {message}")]
pub struct PgSolverError {
    pub line: usize,
    pub message: String,
}

/// One vertex as it is written.
struct VertexLine {
    id: u32,
    priority: u32,
    owner: Player,
    successors: Vec<u32>,
}

impl Game {
    /// The game in PGSolver's format, with a label for each vertex that `label` gives one.
    ///
    /// The format has no dead ends, so each becomes a loop that its owner loses.
    pub fn to_pgsolver(&self, label: impl Fn(Vertex) -> Option<String>) -> String {
        let mut text = format!("parity {};\n", self.len().saturating_sub(1));
        for vertex in self.vertices() {
            let owner = u32::from(self.owner(vertex) == Player::Odd);
            let (priority, successors) = match self.successors(vertex) {
                [] => (1 - owner, std::slice::from_ref(&vertex)),
                successors => (self.priority(vertex), successors),
            };
            let successors: Vec<_> = successors.iter().map(|to| to.0.to_string()).collect();
            text += &format!("{} {priority} {owner} {}", vertex.0, successors.join(","));
            if let Some(label) = label(vertex) {
                // The format has no escapes either.
                text += &format!(" \"{}\"", label.replace('"', "'").replace(char::is_control, " "));
            }
            text += ";\n";
        }
        text
    }

    /// Reads a game with one vertex to a line, numbered from 0 in any order. Labels are dropped.
    pub fn from_pgsolver(text: &str) -> Result<Self, PgSolverError> {
        let mut entries = Vec::new();
        for (line, text) in (1..).zip(text.lines().map(str::trim)) {
            if !(text.is_empty() || text.starts_with("parity ") || text.starts_with("start ")) {
                let message = "expected ID PRIORITY OWNER SUCCESSOR,… and a semicolon".into();
                entries.push((line, entry(text).ok_or(PgSolverError { line, message })?));
            }
        }
        entries.sort_by_key(|(_, entry)| entry.id);
        let mut game = Self::default();
        for &(line, ref entry) in &entries {
            let vertex = game.add_vertex(entry.owner, entry.priority);
            if vertex.0 != entry.id {
                let message = format!("expected vertex {}, found {}", vertex.0, entry.id);
                return Err(PgSolverError { line, message });
            }
            for &to in &entry.successors {
                if to as usize >= entries.len() {
                    return Err(PgSolverError {
                        line,
                        message: format!("there is no vertex {to}"),
                    });
                }
                game.add_edge(vertex, Vertex(to));
            }
        }
        Ok(game)
    }
}

fn entry(line: &str) -> Option<VertexLine> {
    let line = line.strip_suffix(';')?.trim_end();
    let numbers = match line.split_once('"') {
        Some((numbers, label)) => (label.find('"')? + 1 == label.len()).then_some(numbers)?,
        None => line,
    };
    let words = numbers.split([' ', '\t', ',']).filter(|word| !word.is_empty());
    let numbers = words.map(|word| word.parse().ok()).collect::<Option<Vec<u32>>>()?;
    let [id, priority, owner @ (0 | 1), ref successors @ ..] = numbers[..] else { return None };
    Some(VertexLine {
        id,
        priority,
        owner: Player::favoured_by(owner),
        successors: successors.into(),
    })
}
