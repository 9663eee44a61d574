//! The formats of the commands whose answer is a verdict and at most one graph to go with it.

use clap::ValueEnum;
use serde_json::Value;

use super::CommonFlags;
use super::output::Response;
use crate::report::block::{Message, Tone};
use crate::report::caveats::Caveats;
use crate::report::figure::Figure;
use crate::report::html;
use crate::report::picture::Picture;
use crate::report::text::Printer;
use crate::shapes::Document;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum VerdictFormat {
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
pub(super) struct Printable {
    pub(super) blocks: Vec<Message>,
    pub(super) json: Value,
}

impl Printable {
    pub(super) fn answer(
        self,
        format: VerdictFormat,
        options: &CommonFlags,
        sources: &[&Document],
        caveats: &Caveats,
    ) -> Response {
        options.respond(format, |format| self.written(format, options, sources, caveats))
    }

    fn written(
        &self,
        format: VerdictFormat,
        options: &CommonFlags,
        sources: &[&Document],
        caveats: &Caveats,
    ) -> Response {
        let text = |colour| {
            Printer { documents: sources, colour }.blocks(&self.blocks) + &caveats.text("")
        };
        let alone = |write: &dyn Fn(&Figure) -> String| match self.graph() {
            Some(graph) => Response::Report(write(graph)),
            None => Response::Nothing(text(false)),
        };
        let report = match format {
            VerdictFormat::Text => text(options.colour()),
            VerdictFormat::Json => caveats.json(self.json.clone()),
            VerdictFormat::Html => html::verdict(&self.blocks, sources, caveats),
            VerdictFormat::Turtle => return alone(&|graph| graph.commented(caveats).turtle()),
            VerdictFormat::Dot => {
                return alone(&|it| Picture::of(it).dot() + &it.caveats(caveats, "//"));
            }
            VerdictFormat::Svg => {
                return alone(&|it| Picture::of(it).svg_document(&it.caveats(caveats, "-")));
            }
        };
        if format == VerdictFormat::Text || options.file_is_rdf() {
            Response::Graph {
                report,
                graph: self.graph().map(|graph| graph.commented(caveats).into()),
            }
        } else {
            Response::Report(report)
        }
    }

    /// The first graph that is an answer. One that comes with an unknown is never written alone,
    /// unless it is the answer but for what was left out, which its comments then say.
    fn graph(&self) -> Option<&Figure> {
        let conditional = self.blocks.first().filter(|block| !block.proviso().is_empty());
        let answers = self.blocks.iter().filter(|block| block.tone != Tone::Doubtful);
        conditional.into_iter().chain(answers).find_map(|block| block.figure.as_ref())
    }
}
