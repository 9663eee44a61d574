//! Loading documents.

use std::borrow::Cow;
use std::fmt;

use super::{Error, Options};
use crate::rdf::Renaming;
use crate::shapes::{self, Document, LeftOut, ShapeId, group_diagnostics};

/// A SHACL document: shapes and their targets.
///
/// ```
/// use shapeproof::{Options, Shapes};
///
/// let shapes = Shapes::load(&["docs/examples/v1.ttl"], &Options::new())?;
/// assert!(shapes.warnings().is_empty());
///
/// let typo = "PREFIX sh: <http://www.w3.org/ns/shacl#>  <S> sh:targetNode 1 ; sh:minLenght 1 .";
/// let shapes = Shapes::parse("typo.ttl", typo, &Options::new())?;
/// assert!(shapes.warnings()[0].contains("sh:minLength"));
/// # Ok::<(), shapeproof::Error>(())
/// ```
#[derive(Clone)]
pub struct Shapes(pub(super) Document);

/// One shape of a document, apart from all targets.
#[derive(Clone, Copy, Debug)]
pub struct Shape<'s> {
    pub(super) shapes: &'s Shapes,
    pub(super) id: ShapeId,
}

impl Shapes {
    /// Loads and merges documents. Each is a file, a directory, `-` for standard input, or
    /// `REV:PATH` from git.
    pub fn load(documents: &[&str], options: &Options) -> Result<Self, Error> {
        Ok(Self(shapes::load(documents, &options.loading)?))
    }

    /// Reads text as though it were in a file called `name`, whose extension gives its format.
    pub fn parse(name: &str, text: &str, options: &Options) -> Result<Self, Error> {
        Ok(Self(shapes::parse_turtle_with(name, text, &options.loading)?))
    }

    /// The document with an IRI or a namespace read as another, as by `--rename`.
    ///
    /// ```
    /// # use shapeproof::{Options, Shapes};
    /// # let options = Options::new();
    /// let v1 = Shapes::load(&["docs/examples/v1.ttl"], &options)?;
    /// let moved = v1.renamed("http://example.org/", "https://example.org/", &options)?;
    /// assert_eq!(shapeproof::diff(&v1, &moved, &options)?.renames[0].to, "https://example.org/");
    /// # Ok::<(), shapeproof::Error>(())
    /// ```
    pub fn renamed(&self, from: &str, to: &str, options: &Options) -> Result<Self, Error> {
        Ok(Self(self.0.renamed(&Renaming(vec![(from.into(), to.into())]), &options.loading)?))
    }

    /// What was odd in the input, with one line for each kind of oddity.
    pub fn warnings(&self) -> Vec<String> {
        group_diagnostics(&self.0.diagnostics).iter().map(|group| group.display(&self.0)).collect()
    }

    /// The warnings about what no call evaluates: constraints and targets that cannot be read or
    /// run, `sh:entailment`, rules, and imports and files that were not read.
    pub fn left_out(&self) -> Vec<String> {
        let omissions = self.0.diagnostics.iter().filter(|it| self.0.omitted(it).is_some());
        group_diagnostics(omissions).iter().map(|group| group.display(&self.0)).collect()
    }

    /// The document as the options read it.
    pub(super) fn document(&self, options: &Options) -> Cow<'_, Document> {
        let mut document = Cow::Borrowed(&self.0);
        if options.left_out == LeftOut::Ignore {
            document.to_mut().ignore_left_out();
        }
        document
    }

    /// The shape with this IRI or prefixed name.
    pub fn shape(&self, name: &str) -> Result<Shape<'_>, Error> {
        Ok(Shape { shapes: self, id: self.0.find_shape(name)? })
    }
}

impl fmt::Debug for Shapes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Shapes").field(&self.0.name).finish()
    }
}
