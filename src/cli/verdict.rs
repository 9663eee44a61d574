//! The formats of the commands whose answer is a verdict and at most one graph to go with it.

use clap::ValueEnum;
use serde_json::Value;

use super::Options;
use super::output::Answer;
use crate::report::block::{Block, Tone};
use crate::report::caveats::Caveats;
use crate::report::figure::Figure;
use crate::report::html;
use crate::report::picture::Picture;
use crate::report::text::Printer;
use crate::shapes::Document;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    /// For people
    #[default]
    Text,
    /// For scripts
    Json,
    /// The graph alone
    Turtle,
    /// One page that stands alone, with the graph drawn
    Html,
    /// The graph alone, for Graphviz
    Dot,
    /// The graph alone, drawn
    Svg,
}

/// An answer, ready for any format.
pub(super) struct Verdict {
    pub(super) blocks: Vec<Block>,
    pub(super) json: Value,
}

impl Verdict {
    pub(super) fn answer(
        self,
        format: Format,
        options: &Options,
        sources: &[&Document],
        caveats: &Caveats,
    ) -> Answer {
        let text = |colour| {
            Printer { documents: sources, colour }.blocks(&self.blocks) + &caveats.text("")
        };
        let alone = |write: &dyn Fn(&Figure) -> String| match self.graph() {
            Some(graph) => Answer::Report(write(graph)),
            None => Answer::Nothing(text(false)),
        };
        let report = match format {
            Format::Text => text(options.colour()),
            Format::Json => caveats.json(self.json.clone()),
            Format::Html => html::verdict(&self.blocks, sources, caveats),
            Format::Turtle => return alone(&|graph| graph.commented(caveats).turtle()),
            Format::Dot => return alone(&|it| Picture::of(it).dot() + &it.caveats(caveats, "//")),
            Format::Svg => {
                return alone(&|it| Picture::of(it).svg_document(&it.caveats(caveats, "-")));
            }
        };
        if format == Format::Text || options.file_is_rdf() {
            Answer::Graph {
                report,
                graph: self.graph().map(|graph| graph.commented(caveats).into()),
            }
        } else {
            Answer::Report(report)
        }
    }

    /// The first graph that is an answer. One that comes with an unknown is never written alone.
    fn graph(&self) -> Option<&Figure> {
        let mut answers = self.blocks.iter().filter(|block| block.tone != Tone::Doubtful);
        answers.find_map(|block| block.figure.as_ref())
    }
}
