//! The typed form of a shapes graph, which the validator and the analysis both read.

use std::sync::Arc;

use oxrdf::{Literal, NamedNode, NamedOrBlankNode, Term, Variable};

use super::{ConstraintId, Diagnostic, Mentions, RuleSet, ShapeId, Subclass};
use crate::rdf::{Location, Prefixes, SourceGraph};
use crate::terms::Filter;

/// Shapes and their targets.
#[derive(Clone, Debug, Default)]
pub struct Document {
    /// The file or directory, as the user named it.
    pub name: String,
    /// In order of first mention.
    pub shapes: Vec<Shape>,
    pub prefixes: Prefixes,
    /// The document's own `rdfs:subClassOf` triples.
    pub subclasses: Vec<Subclass>,
    /// Those that its revision of the ontology has, and that of the other document lacks.
    pub ontology: Vec<Subclass>,
    /// What its files and its ontology name.
    pub mentions: Arc<Mentions>,
    /// The regimes that `sh:entailment` asks for. No stage applies them.
    pub entailment: Vec<(Term, Location)>,
    /// Its `sh:rule`, which count only after [`Self::adopt_rules`].
    pub rules: Arc<RuleSet>,
    /// The values of `owl:imports` that no file stands for.
    pub unread_imports: Vec<(NamedNode, Location)>,
    /// What was odd in the input, in order of file and line.
    pub diagnostics: Vec<Diagnostic>,
    /// The shapes graph, with the text of its files.
    pub graph: Arc<SourceGraph>,
}

impl Document {
    /// A document without shapes.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// Adds a shape.
    pub fn push(&mut self, shape: Shape) -> ShapeId {
        self.shapes.push(shape);
        ShapeId(self.shapes.len() as u32 - 1)
    }

    /// Every shape's id, in order.
    pub fn ids(&self) -> impl Iterator<Item = ShapeId> + use<> {
        (0..self.shapes.len() as u32).map(ShapeId)
    }

    /// The text of the line that a location is on, if it is in this document.
    pub fn source_line(&self, location: &Location) -> Option<&str> {
        self.graph.line(location)
    }
}

impl std::ops::Index<ShapeId> for Document {
    type Output = Shape;

    fn index(&self, id: ShapeId) -> &Shape {
        &self.shapes[id.0 as usize]
    }
}

impl std::ops::IndexMut<ShapeId> for Document {
    fn index_mut(&mut self, id: ShapeId) -> &mut Shape {
        &mut self.shapes[id.0 as usize]
    }
}

impl std::ops::Index<ConstraintId> for Document {
    type Output = Constraint;

    fn index(&self, id: ConstraintId) -> &Constraint {
        &self[id.shape].constraints[id.index as usize]
    }
}

/// A node shape, or a property shape if it has a path.
#[derive(Clone, Debug)]
pub struct Shape {
    pub node: NamedOrBlankNode,
    pub location: Location,
    /// A shape whose path has no reading has none here, and one opaque constraint for all of its own.
    pub path: Option<Path>,
    pub targets: Vec<Target>,
    pub constraints: Vec<Constraint>,
    /// `sh:Violation` unless the shape says otherwise.
    pub severity: NamedNode,
    /// Every node conforms to a deactivated shape.
    pub deactivated: bool,
    pub messages: Vec<Literal>,
    /// For a blank shape, what [`Document::owner`] answers.
    pub owner: Option<ShapeId>,
    /// How the one constraint that mentions this shape first was written, if not in Core.
    pub shorthand: Option<Shorthand>,
}

/// A constraint of the SHACL 1.2 draft, which the document holds spelt out in Core.
#[derive(Clone, Debug)]
pub struct Shorthand {
    /// The local name.
    pub parameter: String,
    /// As messages show it.
    pub value: String,
}

impl Shape {
    /// A node shape that constrains nothing and has no targets.
    pub fn new(node: impl Into<NamedOrBlankNode>) -> Self {
        Self {
            node: node.into(),
            location: Location::default(),
            path: None,
            targets: Vec::new(),
            constraints: Vec::new(),
            severity: super::vocabulary::sh("Violation"),
            deactivated: false,
            messages: Vec::new(),
            owner: None,
            shorthand: None,
        }
    }
}

/// A SHACL property path.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Path {
    Predicate(NamedNode),
    Inverse(Box<Path>),
    Sequence(Vec<Path>),
    Alternative(Vec<Path>),
    ZeroOrMore(Box<Path>),
    OneOrMore(Box<Path>),
    ZeroOrOne(Box<Path>),
}

impl Path {
    /// The predicates of its steps, in order.
    #[doc(hidden)]
    pub fn predicates(&self) -> Vec<&NamedNode> {
        match self {
            Self::Predicate(predicate) => vec![predicate],
            Self::Sequence(parts) | Self::Alternative(parts) => {
                parts.iter().flat_map(Self::predicates).collect()
            }
            Self::Inverse(inner)
            | Self::ZeroOrMore(inner)
            | Self::OneOrMore(inner)
            | Self::ZeroOrOne(inner) => inner.predicates(),
        }
    }
}

/// A target declaration.
#[derive(Clone, Debug)]
pub struct Target {
    pub selector: Selector,
    pub location: Location,
}

impl From<Selector> for Target {
    fn from(selector: Selector) -> Self {
        Self { selector, location: Location::default() }
    }
}

/// Which nodes a target selects.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Selector {
    Node(Term),
    /// `sh:targetClass`, or a shape that is a class.
    Class(NamedNode),
    SubjectsOf(NamedNode),
    ObjectsOf(NamedNode),
    /// `sh:target`, or a target that has no reading.
    Opaque(Opaque),
}

/// A constraint, and where its main parameter stands.
#[derive(Clone, Debug)]
pub struct Constraint {
    pub component: Component,
    pub location: Location,
}

impl From<Component> for Constraint {
    fn from(component: Component) -> Self {
        Self { component, location: Location::default() }
    }
}

/// A constraint component with its parameters.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Component {
    Class(NamedNode),
    /// Every component that looks at one value and at no triple.
    Filter(Filter),
    /// Only on a property shape, like the other counts, `UniqueLang` and the two orders.
    MinCount(u64),
    MaxCount(u64),
    UniqueLang,
    Equals(NamedNode),
    Disjoint(NamedNode),
    LessThan(NamedNode),
    LessThanOrEquals(NamedNode),
    Not(ShapeId),
    And(Vec<ShapeId>),
    Or(Vec<ShapeId>),
    Xone(Vec<ShapeId>),
    Node(ShapeId),
    Property(ShapeId),
    QualifiedMinCount(Qualified, u64),
    QualifiedMaxCount(Qualified, u64),
    /// `sh:closed true`, with every predicate that it allows: those of the shape's properties and
    /// the ignored ones.
    Closed(Vec<NamedNode>),
    HasValue(Term),
    /// Outside SHACL Core, or without a reading. It is about the focus node as a whole.
    Opaque(Opaque),
}

impl Component {
    /// Whether it holds of a set of values exactly if it holds of each by itself.
    pub fn is_about_each_value(&self) -> bool {
        use Component::{And, Class, Filter, Node, Not, Or, Property, Xone};
        matches!(
            self,
            Filter(_) | Class(_) | Node(_) | Property(_) | Not(_) | And(_) | Or(_) | Xone(_)
        )
    }

    /// How it was written, if it is spelt out from that.
    pub fn shorthand<'d>(&self, document: &'d Document) -> Option<&'d Shorthand> {
        let first = match self {
            Self::Not(shape) => shape,
            Self::Or(shapes) => shapes.first()?,
            Self::QualifiedMinCount(counted, _) => &counted.shape,
            _ => return None,
        };
        document[*first].shorthand.as_ref()
    }

    /// The IRI of the component that was written.
    pub fn written_iri(&self, document: &Document) -> NamedNode {
        let shorthand = self.shorthand(document);
        shorthand.map_or_else(|| self.iri(), |it| super::vocabulary::component_of(&it.parameter))
    }

    /// The other predicate of a property pair.
    pub fn paired_predicate(&self) -> Option<&NamedNode> {
        match self {
            Self::Equals(other)
            | Self::Disjoint(other)
            | Self::LessThan(other)
            | Self::LessThanOrEquals(other) => Some(other),
            _ => None,
        }
    }

    /// The shapes whose holding can make it fail.
    pub fn negated(&self) -> Vec<ShapeId> {
        match self {
            Self::Not(_) | Self::Xone(_) | Self::QualifiedMaxCount(..) => self.shapes(),
            Self::QualifiedMinCount(counted, _) => counted.siblings.clone(),
            _ => Vec::new(),
        }
    }

    /// Every shape that it mentions.
    pub fn shapes(&self) -> Vec<ShapeId> {
        match self {
            Self::Not(shape) | Self::Node(shape) | Self::Property(shape) => vec![*shape],
            Self::And(shapes) | Self::Or(shapes) | Self::Xone(shapes) => shapes.clone(),
            Self::QualifiedMinCount(values, _) | Self::QualifiedMaxCount(values, _) => {
                [&[values.shape], values.siblings.as_slice()].concat()
            }
            Self::Opaque(opaque) => opaque.mentions.clone(),
            _ => Vec::new(),
        }
    }
}

/// The values that a qualified count counts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Qualified {
    pub shape: ShapeId,
    /// Shapes that they must not conform to; empty without `sh:qualifiedValueShapesDisjoint`.
    pub siblings: Vec<ShapeId>,
}

/// A constraint or target that the logic cannot look into.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Opaque {
    /// The component's IRI, as a validation report names it.
    pub component: NamedNode,
    /// Two opaque constraints with equal `meaning`, whose `mentions` mean the same pairwise, hold at
    /// the same nodes of every graph. It covers the path, the parameters and the resolved query,
    /// and no message, label or blank node name.
    pub meaning: String,
    /// Shapes on which its truth may depend.
    pub mentions: Vec<ShapeId>,
    pub kind: OpaqueKind,
}

impl Opaque {
    /// For `sh:targetWhere`, the shape that the focus nodes conform to.
    pub fn condition(&self) -> Option<ShapeId> {
        (self.kind == OpaqueKind::Where).then(|| self.mentions[0])
    }

    /// For a pair of the draft, the shape that says the same of the focus node in Core.
    pub fn in_core(&self) -> Option<ShapeId> {
        self.mentions.first().copied().filter(|_| matches!(self.kind, OpaqueKind::Sparql(_)))
    }
}

/// Why something is opaque.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum OpaqueKind {
    /// The validator runs it.
    Sparql(Arc<Sparql>),
    /// `sh:targetWhere`: the subjects and objects that conform to the one shape that it mentions.
    /// That shape reaches no recursion and nothing that is left out.
    Where,
    /// It has no reading, so the validator leaves it out.
    IllFormed,
    /// The rest of SHACL 1.2, JavaScript or another extension, which the validator leaves out.
    Unsupported,
}

/// The query of a SPARQL constraint, component or target.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sparql {
    /// Parsed with its prefixes, and with `$PATH` replaced. `ASK` is asked for each value node.
    pub query: spargebra::Query,
    /// The height of its tree of operators.
    pub height: usize,
    /// The IRIs of the query and its parameters that can stand as predicates, and as other terms.
    pub predicates: Vec<NamedNode>,
    pub values: Vec<NamedNode>,
    /// Whether it can match other predicates too, by a variable or a negated set.
    pub has_open_predicate: bool,
    /// Whether it makes up terms, so that two runs on one graph may differ.
    pub is_volatile: bool,
    /// The parameters of a component or target type, to be pre-bound.
    pub bindings: Vec<(Variable, Term)>,
    /// The subject of `sh:select`, for `sh:sourceConstraint`; `None` for components and targets.
    pub source: Option<NamedOrBlankNode>,
    pub messages: Vec<Literal>,
}
