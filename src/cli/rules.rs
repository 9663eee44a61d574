//! The flags that say how rules run, for `validate --rules` and `preserves`.

use std::io;
use std::path::PathBuf;

use clap::Args;
use oxrdf::Triple;

use super::{CliError, Run, WrittenFile, output};
use crate::rdf::{Graph, Prefixes};
use crate::report::graph_file;
use crate::semantics::Semantics;
use crate::shapes::Document;
use crate::validate::{GoalSelection, RuleEngine, RuleLimits, Undecided};

#[derive(Args, Debug)]
pub(super) struct RuleFlags {
    /// Apply sh:rule first, until nothing new is inferred
    #[arg(long)]
    pub(super) rules: bool,
    /// Run each rule once, in its order
    #[arg(long, requires = "rules")]
    one_pass: bool,
    /// The answer is unknown if the rules infer more triples [default: a million, and ten for each
    /// that is given]
    #[arg(long, value_name = "N", requires = "rules")]
    max_inferred: Option<usize>,
    /// Write the inferred triples there
    #[arg(long, value_name = "FILE", requires = "rules")]
    inferred: Option<PathBuf>,
}

impl RuleFlags {
    pub(super) fn writes(&self) -> Vec<WrittenFile<'_>> {
        WrittenFile::of("--inferred", self.inferred.as_deref())
    }

    /// With `--rules`, adds what they infer to the graph.
    pub(super) fn apply(
        &self,
        (document, semantics): (&Document, &Semantics),
        (graph, selection): (&mut Graph, &mut GoalSelection),
        prefixes: &Prefixes,
        run: &Run<'_>,
    ) -> Result<RulesOutcome, CliError> {
        if !self.rules {
            return Ok(RulesOutcome::Applied);
        }
        if document.rules.all.is_empty() {
            run.warn(&format!("--rules: {} has no rule that can run", document.name));
        }
        let limits = RuleLimits { one_pass: self.one_pass, max_inferred: self.max_inferred };
        let engine = RuleEngine::new(document, semantics, limits);
        let inference = run.timed("rules", || engine.run(graph, selection.background, &run.budget));
        let inference = match inference {
            Ok(inference) => inference,
            Err(why) => return Ok(RulesOutcome::Stopped(why)),
        };
        selection.background += inference.background;
        if let Some(file) = &self.inferred {
            let triples: Vec<Triple> = inference.triples.keys().cloned().collect();
            let text = graph_file::of_triples(&triples, prefixes, &file.to_string_lossy());
            let text = text.map_err(io::Error::other).map_err(CliError::writing(file))?;
            output::to_file(file, |out| out.write_all(text.as_bytes()))?;
        }
        let doubt = engine.vouch_for(&inference, graph, selection, &run.budget).err();
        Ok(doubt.map_or(RulesOutcome::Applied, RulesOutcome::InDoubt))
    }
}

/// What the rules mean for the verdict on a graph.
pub(super) enum RulesOutcome {
    Applied,
    /// It would rest on something that was left out.
    InDoubt(Undecided),
    /// They did not come to an end.
    Stopped(Undecided),
}

/// What the user can do about rules that did not come to an end.
pub(super) fn advice(why: &Undecided) -> &'static str {
    match why {
        Undecided::Growth { .. } => "; --max-inferred allows more",
        Undecided::Endless { .. } => "; --one-pass runs each rule once",
        _ => "",
    }
}
