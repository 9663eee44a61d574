//! The command `verify`.

use std::fs::File;
use std::io::{self, Read};

use clap::{Args, ValueEnum};

use super::choice::{Choice, one_of};
use super::implies::ShapeFlags;
use super::output::Response;
use super::pair::{Additions, RenameFlags};
use super::{Answered, CliError, Command, CommonFlags, Run, document_name};
use crate::analysis::{self, Scrutiny};
use crate::budget::Limit;
use crate::checker::{Certificate, Rejection, Thesis, ThesisKind};
use crate::report::caveats::Caveats;
use crate::report::verify::Verification;

/// No larger file is read.
const MOST_BYTES: u64 = 256 << 20;

const QUESTIONS: &[Choice<ThesisKind>] = &[
    ("implies", ThesisKind::Implied, "Every graph that is valid under A is valid under B"),
    ("equiv", ThesisKind::Equivalent, "The same graphs are valid under A and B"),
    ("sat", ThesisKind::Unsatisfiable, "No graph is valid under A"),
    ("diff", ThesisKind::Compatible, "No data in the vocabulary of A has become invalid under B"),
];

#[derive(Args, Debug)]
pub(super) struct VerifyCommand {
    /// A file that --certificate wrote
    certificate: String,
    /// The first document
    a: String,
    /// The second document, unless the certificate is of `sat`
    b: Option<String>,
    /// Accept only the proof of this question [default: the one that the certificate names]
    #[arg(long, value_name = "COMMAND", value_parser = one_of(QUESTIONS))]
    question: Option<ThesisKind>,
    #[command(flatten)]
    shapes: ShapeFlags,
    /// The proof is of `diff --all-shapes`
    #[arg(long, conflicts_with_all = ["shape", "question"], requires = "b")]
    all_shapes: bool,
    /// What to write
    #[arg(long, value_enum, default_value_t)]
    format: VerificationFormat,
    #[command(flatten)]
    additions: Additions,
    #[command(flatten)]
    renames: RenameFlags,
    #[command(flatten)]
    options: CommonFlags,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
enum VerificationFormat {
    /// For people
    #[default]
    Text,
    /// For scripts
    Json,
}

impl Command for VerifyCommand {
    fn options(&self) -> &CommonFlags {
        &self.options
    }

    fn run(&self, run: &Run<'_>) -> Result<Answered, CliError> {
        let certificate = self.read_certificate(run)?;
        let (a, b) = (&self.a, self.b.as_deref());
        let mut documents = run.load_one_or_two(a, b, &self.additions, &self.renames)?;
        if let ([old, new], true) = (&mut documents[..], self.all_shapes) {
            analysis::target_all_shapes([old, new]);
        }
        let documents: Vec<_> = documents.iter().collect();
        let (shapes, settings) = (self.shapes.find(&documents)?, run.settings(&documents)?);
        let asked = self.question.or(self.all_shapes.then_some(ThesisKind::Compatible));
        let kind = asked.unwrap_or(certificate.kind);
        let thesis = Thesis { kind, documents, shapes, semantics: &settings.semantics };
        let outcome = run.timed("checking", || analysis::verify(&thesis, certificate, &run.budget));

        let mut caveats = run.caveats(outcome.is_ok());
        caveats.scrutiny = outcome.clone().ok().map(Scrutiny::Checked);
        let verification =
            Verification::new(&thesis, document_name(&self.certificate), outcome.err());
        run.answer(verification.holds().into(), self.answer(&verification, &caveats))
    }

    fn ignores_targets(&self) -> bool {
        self.shapes.are_given() || self.all_shapes
    }

    fn cut_off(&self, limit: Limit, caveats: &Caveats) -> Response {
        let verification =
            Verification::cut_off(document_name(&self.certificate), Rejection::Limit(limit));
        self.answer(&verification, caveats)
    }
}

impl VerifyCommand {
    fn read_certificate(&self, run: &Run<'_>) -> Result<Certificate, CliError> {
        let name = document_name(&self.certificate);
        let read = |source: &mut dyn Read| -> io::Result<Vec<u8>> {
            let mut bytes = Vec::new();
            source.take(MOST_BYTES + 1).read_to_end(&mut bytes).map(|_| bytes)
        };
        let bytes = match run.inputs(&[&self.certificate])?[0] {
            "-" => read(&mut io::stdin().lock()),
            file => File::open(file).and_then(|mut it| read(&mut it)),
        };
        let refusal = match bytes {
            Err(cause) => format!("{name}: cannot read the certificate: {cause}"),
            Ok(bytes) if bytes.len() as u64 > MOST_BYTES => {
                format!("{name}: a certificate may have at most {} MiB", MOST_BYTES >> 20)
            }
            Ok(bytes) => match String::from_utf8_lossy(&bytes).parse::<Certificate>() {
                Ok(certificate) => return Ok(certificate),
                Err(malformed) => format!("{name}:{}: {}", malformed.line, malformed.fault),
            },
        };
        Err(CliError::Usage(refusal))
    }

    fn answer(&self, verification: &Verification, caveats: &Caveats) -> Response {
        self.options.respond(self.format, |format| {
            Response::Report(match format {
                VerificationFormat::Json => caveats.json(verification.to_json()),
                VerificationFormat::Text => {
                    self.options.printer(&[]).block(&verification.block()) + &caveats.text("")
                }
            })
        })
    }
}
