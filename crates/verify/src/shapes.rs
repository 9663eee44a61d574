//! The formula of each shape and target, straight from the text of SHACL.
//!
//! Recursion through a negation can leave a shape undefined. Such a shape has two formulas, for
//! being *certain* (true) and for being *possible* (not false), and a negation goes from one to the
//! other. For any other shape the two are one formula.

use indexmap::IndexSet;
use oxrdf::NamedNode;
use oxrdf::vocab::{rdf, rdfs};
use rustc_hash::FxHashMap;
use shapeproof_model::components::Components;
use shapeproof_model::rdf::Location;
use shapeproof_model::semantics::{Recursion, Semantics, Severity};
use shapeproof_model::shapes::{
    Component, Document, Opaque, OpaqueKind, Path, Qualified, Selector, Shape, ShapeId, Subclass,
};

use crate::Rejection;
use crate::logic::{Expr, Exprs, Prop, clause};

/// The formulas of one shape.
#[derive(Clone, Debug)]
pub struct EncodedShape {
    pub certain: Prop,
    pub possible: Prop,
    /// What a focus node must meet: the shape, less what is below the lowest severity that counts.
    pub required: Prop,
    /// For each constraint, that it is certain.
    pub constraints: Vec<Prop>,
    /// For each constraint, what is required of it.
    pub requirements: Vec<Prop>,
    /// For each target, formulas that together select its nodes.
    pub targets: Vec<Vec<Prop>>,
}

/// A query, and the formula which says that the constraint holds or that the target selects.
#[derive(Clone, Debug)]
pub struct QuerySite<'a> {
    pub atom: Prop,
    pub opaque: &'a Opaque,
    pub path: Option<&'a Path>,
    pub is_target: bool,
    pub location: &'a Location,
}

/// What the documents of one question have in common while they are read.
pub(crate) struct CommonGround<'a> {
    pub exprs: Exprs,
    pub semantics: &'a Semantics,
    /// The subclass triples that count for all documents, and are not in the ontology.
    pub in_shapes: IndexSet<&'a Subclass>,
    /// Names, by their numbers, that are said to be the same as others. Each is then made as that
    /// other, and must turn out to have its body. This checks that they are bisimilar.
    pub same: FxHashMap<u32, u32>,
    pub names: u32,
    /// What is certain is possible.
    pub coherence: Vec<Vec<Prop>>,
    pub queries: Vec<QuerySite<'a>>,
}

impl CommonGround<'_> {
    /// `rdf:type/rdfs:subClassOf*`, through the data and the triples that count for all documents.
    pub fn instance(&mut self, class: &NamedNode) -> Prop {
        let exprs = &mut self.exprs;
        let [typed, in_data] = [rdf::TYPE, rdfs::SUB_CLASS_OF].map(|it| exprs.edge(it));
        let in_shapes = (!self.in_shapes.is_empty()).then(|| exprs.add(Expr::Subclass(None)));
        let up = exprs.or([in_data].into_iter().chain(in_shapes));
        let (upwards, name) = (exprs.add(Expr::Star(up)), exprs.among([class.clone().into()]));
        let at_or_below = exprs.reach(upwards, name);
        let definition = exprs.reach(typed, at_or_below);
        exprs.add(Expr::Instance(definition))
    }

    fn name(&mut self, truth: Approximation) -> Prop {
        let number = self.same.get(&self.names).copied().unwrap_or(self.names);
        self.names += 1;
        self.exprs.add(Expr::Name { number, priorities: self.priorities(truth) })
    }

    fn define(&mut self, name: Prop, body: Prop) -> Result<(), Rejection> {
        self.exprs.define(name, body).then_some(()).ok_or(Rejection::OtherDocuments)
    }

    /// Of a name and of its negation. An odd one may not be the highest on an endless chain.
    fn priorities(&self, truth: Approximation) -> [u8; 2] {
        match (self.semantics.recursion, truth) {
            (Recursion::Greatest, Approximation::Certain) => [2, 3],
            (Recursion::Greatest | Recursion::KripkeKleene, Approximation::Possible) => [4, 3],
            (_, Approximation::Certain) => [3, 4],
            (_, Approximation::Possible) => [3, 2],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Approximation {
    Certain,
    Possible,
}

impl Approximation {
    fn opposite(self) -> Self {
        if self == Self::Certain { Self::Possible } else { Self::Certain }
    }
}

/// Reads one document.
pub(crate) struct ShapeEncoder<'c, 'a> {
    common: &'c mut CommonGround<'a>,
    document: &'a Document,
    /// The place of the document among those of the question.
    side: usize,
    /// The direct subclasses of each class, and whether the triple counts for this document alone.
    below: FxHashMap<&'a NamedNode, Vec<(&'a NamedNode, bool)>>,
    classes: FxHashMap<&'a NamedNode, Vec<Prop>>,
    shapes: Vec<EncodedShape>,
}

impl<'c, 'a> ShapeEncoder<'c, 'a> {
    pub fn encode(
        common: &'c mut CommonGround<'a>,
        document: &'a Document,
        side: usize,
    ) -> Result<Vec<EncodedShape>, Rejection> {
        let ontology: IndexSet<_> = common.semantics.ontology.iter().collect();
        let is_own = |pair: &Subclass| !common.in_shapes.contains(pair) && !ontology.contains(pair);
        let mut below = FxHashMap::<_, Vec<_>>::default();
        if common.semantics.own_subclasses(document).any(is_own) {
            for pair in common.semantics.own_subclasses(document).chain(ontology.iter().copied()) {
                below.entry(&pair.1).or_default().push((&pair.0, is_own(pair)));
            }
        }
        let unconstrained = EncodedShape {
            certain: Prop::TRUE,
            possible: Prop::TRUE,
            required: Prop::TRUE,
            constraints: Vec::new(),
            requirements: Vec::new(),
            targets: Vec::new(),
        };
        let (shapes, classes) = (vec![unconstrained; document.shapes.len()], FxHashMap::default());
        let mut encoder = Self { common, document, side, below, classes, shapes };
        encoder.conformance()?;
        encoder.requirements()?;
        for (index, shape) in document.shapes.iter().enumerate().filter(|it| !it.1.deactivated) {
            let targets = shape.targets.iter().map(|it| encoder.target(&it.selector, &it.location));
            encoder.shapes[index].targets = targets.collect();
        }
        Ok(encoder.shapes)
    }

    /// The active shapes in groups that depend on each other, those that others depend on first.
    fn groups(&self, references: fn(&Component) -> Vec<ShapeId>) -> Components {
        let shapes = self.document.shapes.iter().enumerate();
        let edges = shapes.flat_map(|(from, shape)| {
            components(shape).flat_map(references).map(move |to| (from, to.0 as usize))
        });
        Components::new(self.shapes.len(), edges)
    }

    fn conformance(&mut self) -> Result<(), Rejection> {
        let (groups, document) = (self.groups(Component::shapes), self.document);
        for (group, members) in groups.members.iter().enumerate() {
            let inside = || members.iter().flat_map(|&index| components(&document.shapes[index]));
            let is_negative = inside().any(|component| {
                // Nothing is known of what an opaque constraint makes of the shapes that it mentions.
                let is_opaque = matches!(component, Component::Opaque(_));
                let negated = if is_opaque { component.shapes() } else { component.negated() };
                negated.iter().any(|it| groups.of[it.0 as usize] == group)
            });
            let is_cyclic = groups.is_cyclic[group];
            let Semantics { recursion, cautious, .. } = *self.common.semantics;
            let can_be_undefined = match recursion {
                Recursion::WellFounded | Recursion::Greatest => is_negative,
                Recursion::KripkeKleene => is_cyclic,
                // Where these have exactly one model, it is the well-founded one.
                Recursion::Stable if !is_negative => false,
                Recursion::Supported if !is_cyclic => false,
                Recursion::SupportedPartial if !is_cyclic && !cautious => false,
                _ => return Err(Rejection::SeveralModels),
            };
            let is_partial = can_be_undefined
                || inside().flat_map(Component::shapes).any(|it| self.is_partial(it));

            for &index in members.iter().filter(|_| is_cyclic) {
                let certain = self.common.name(Approximation::Certain);
                let possible = is_partial.then(|| self.common.name(Approximation::Possible));
                self.common.coherence.extend(possible.map(|it| clause([!certain, it])));
                self.shapes[index].certain = certain;
                self.shapes[index].possible = possible.unwrap_or(certain);
            }
            for &index in members {
                let shape = &document.shapes[index];
                let constraints = self.constraints(shape, Approximation::Certain);
                let certain = self.common.exprs.and(constraints.clone());
                let possible = is_partial.then(|| self.constraints(shape, Approximation::Possible));
                let possible = possible.map_or(certain, |it| self.common.exprs.and(it));
                let encoded = &mut self.shapes[index];
                encoded.constraints = constraints;
                if is_cyclic {
                    self.common.define(encoded.certain, certain)?;
                    self.common.define(encoded.possible, possible)?;
                } else {
                    (encoded.certain, encoded.possible) = (certain, possible);
                }
            }
        }
        Ok(())
    }

    /// A severity filters the constraints that are reached through `sh:property` alone.
    fn requirements(&mut self) -> Result<(), Rejection> {
        if self.common.semantics.is_strict(self.document) {
            for shape in &mut self.shapes {
                (shape.required, shape.requirements) = (shape.certain, shape.constraints.clone());
            }
            return Ok(());
        }
        let groups =
            self.groups(|it| if let Component::Property(id) = it { vec![*id] } else { vec![] });
        for (members, &is_cyclic) in groups.members.iter().zip(&groups.is_cyclic) {
            for &index in members.iter().filter(|_| is_cyclic) {
                self.shapes[index].required = self.common.name(Approximation::Certain);
            }
            for &index in members {
                let shape = &self.document.shapes[index];
                let counts = Severity::of(&shape.severity) >= self.common.semantics.severity;
                let path = self.values(shape);
                let each = components(shape).zip(&self.shapes[index].constraints);
                let requirements = Vec::from_iter(each.map(|(it, &whole)| match it {
                    Component::Property(inner) => {
                        !self.common.exprs.reach(path, !self.shapes[inner.0 as usize].required)
                    }
                    _ if counts => whole,
                    _ => Prop::TRUE,
                }));
                let body = self.common.exprs.and(requirements.clone());
                self.shapes[index].requirements = requirements;
                if is_cyclic {
                    self.common.define(self.shapes[index].required, body)?;
                } else {
                    self.shapes[index].required = body;
                }
            }
        }
        Ok(())
    }

    fn is_partial(&self, shape: ShapeId) -> bool {
        self.holds(shape, Approximation::Certain) != self.holds(shape, Approximation::Possible)
    }

    fn holds(&self, shape: ShapeId, truth: Approximation) -> Prop {
        let encoded = &self.shapes[shape.0 as usize];
        if truth == Approximation::Certain { encoded.certain } else { encoded.possible }
    }

    fn fails(&self, shape: ShapeId, truth: Approximation) -> Prop {
        !self.holds(shape, truth.opposite())
    }

    fn constraints(&mut self, shape: &'a Shape, truth: Approximation) -> Vec<Prop> {
        let (path, active) = (self.values(shape), shape.constraints.iter());
        let each = active.filter(|_| !shape.deactivated).map(|it| match &it.component {
            Component::Opaque(opaque) if let Some(same) = opaque.in_core() => {
                self.holds(same, truth)
            }
            Component::Opaque(opaque) => {
                self.opaque(opaque, shape.path.as_ref(), Some(truth), &it.location)
            }
            core => self.constraint(path, core, truth),
        });
        each.collect()
    }

    fn constraint(&mut self, path: Prop, component: &'a Component, truth: Approximation) -> Prop {
        let other = component.paired_predicate().map_or(Prop::FALSE, |it| self.step(it));
        let each =
            |shapes: &[ShapeId]| Vec::from_iter(shapes.iter().map(|&it| self.holds(it, truth)));
        let of_each_value = match component {
            Component::Class(class) => {
                let classes = self.class(class);
                self.common.exprs.or(classes)
            }
            Component::Filter(filter) => self.common.exprs.filter(filter.clone()),
            Component::Node(shape) | Component::Property(shape) => self.holds(*shape, truth),
            Component::Not(shape) => self.fails(*shape, truth),
            Component::And(shapes) => {
                let members = each(shapes);
                self.common.exprs.and(members)
            }
            Component::Or(shapes) => {
                let members = each(shapes);
                self.common.exprs.or(members)
            }
            Component::Xone(shapes) => self.exactly_one(shapes, truth),
            Component::Closed(allowed) => {
                let exprs = &mut self.common.exprs;
                let allowed = clause(allowed.iter().map(|it| exprs.edge(it.clone())));
                let forbidden = exprs.add(Expr::EdgeOutside(allowed));
                !exprs.reach(forbidden, Prop::TRUE)
            }
            Component::QualifiedMinCount(counted, least) => {
                let counted = self.counted(counted, truth);
                return at_least(&mut self.common.exprs, *least, path, counted);
            }
            Component::QualifiedMaxCount(values, most) => {
                let mut counted = self.counted(values, truth.opposite());
                // A sibling stands under two negations, which do not cancel on a cycle.
                if values.siblings.iter().any(|&it| self.is_partial(it)) {
                    let priorities = self.common.priorities(truth.opposite());
                    counted = self.common.exprs.add(Expr::Gate { body: counted, priorities });
                }
                return at_most(&mut self.common.exprs, *most, path, counted);
            }
            _ => return about_all_values(&mut self.common.exprs, path, component, other),
        };
        !self.common.exprs.reach(path, !of_each_value)
    }

    fn counted(&mut self, values: &Qualified, truth: Approximation) -> Prop {
        let siblings = values.siblings.iter().map(|&it| self.fails(it, truth));
        let conditions = Vec::from_iter(siblings.chain([self.holds(values.shape, truth)]));
        self.common.exprs.and(conditions)
    }

    fn exactly_one(&mut self, members: &[ShapeId], truth: Approximation) -> Prop {
        let (mut none, mut one) = (Prop::TRUE, Prop::FALSE);
        for &member in members {
            let (holds, fails) = (self.holds(member, truth), self.fails(member, truth));
            let exprs = &mut self.common.exprs;
            let ways = [exprs.and([one, fails]), exprs.and([none, holds])];
            (none, one) = (exprs.and([none, fails]), exprs.or(ways));
        }
        one
    }

    fn target(&mut self, selector: &'a Selector, location: &'a Location) -> Vec<Prop> {
        vec![match selector {
            Selector::Node(term) => self.common.exprs.among([term.clone()]),
            Selector::Class(class) => return self.class(class),
            Selector::SubjectsOf(predicate) | Selector::ObjectsOf(predicate) => {
                let is_inverse = matches!(selector, Selector::ObjectsOf(_));
                let path = self.path(&Path::Predicate(predicate.clone()), is_inverse);
                self.common.exprs.reach(path, Prop::TRUE)
            }
            Selector::Opaque(it)
                if let Some(condition) = it.condition()
                    && self.document.ontology.is_empty() =>
            {
                let conforms = self.holds(condition, Approximation::Certain);
                let exprs = &mut self.common.exprs;
                let any_edge = exprs.add(Expr::EdgeOutside(Vec::new()));
                let ends = [any_edge, exprs.swap(any_edge)].map(|it| exprs.reach(it, Prop::TRUE));
                return ends.map(|in_graph| exprs.and([in_graph, conforms])).into();
            }
            Selector::Opaque(opaque) => self.opaque(opaque, None, None, location),
        }]
    }

    /// Formulas that together hold of the instances of a class.
    ///
    /// A subclass triple that the other document lacks is followed only up through triples from
    /// outside the data. That is exact if the data adds no superclass at or above its object, which
    /// the question then presupposes.
    fn class(&mut self, class: &'a NamedNode) -> Vec<Prop> {
        let formulas = self.classes.entry(class).or_insert_with(|| {
            let (mut reached, mut entries) = (IndexSet::from([class]), IndexSet::from([class]));
            let mut next = 0;
            while let Some(&above) = reached.get_index(next) {
                for &(sub, is_own) in self.below.get(above).into_iter().flatten() {
                    reached.insert(sub);
                    entries.extend(is_own.then_some(sub));
                }
                next += 1;
            }
            entries.into_iter().map(|it| self.common.instance(it)).collect()
        });
        formulas.clone()
    }

    /// `truth` is `None` for a target.
    fn opaque(
        &mut self,
        opaque: &'a Opaque,
        path: Option<&'a Path>,
        truth: Option<Approximation>,
        location: &'a Location,
    ) -> Prop {
        let is_own = !self.document.ontology.is_empty() && may_see_subclasses(opaque, path);
        let (is_target, owner) = (truth.is_none(), is_own.then_some(self.side));
        let both = |&it| {
            [Approximation::Certain, Approximation::Possible].map(|truth| self.holds(it, truth))
        };
        let mentions: Vec<_> = opaque.mentions.iter().flat_map(both).collect();
        let is_partial = opaque.mentions.iter().any(|&it| self.is_partial(it));
        let mut atom = |truth: Option<Approximation>| {
            let meaning = format!("{truth:?} {owner:?} {}", opaque.meaning);
            self.common.exprs.add(Expr::Opaque(meaning, mentions.clone()))
        };
        let certain = atom(truth.map(|_| Approximation::Certain));
        if truth == Some(Approximation::Possible) && is_partial {
            let possible = atom(truth);
            self.common.coherence.push(clause([!certain, possible]));
            return possible;
        }
        if matches!(opaque.kind, OpaqueKind::Sparql(_)) && !is_own {
            self.common.queries.push(QuerySite {
                atom: certain,
                opaque,
                path,
                is_target,
                location,
            });
        }
        certain
    }

    /// `y` is a value node of the shape at `x`.
    fn values(&mut self, shape: &Shape) -> Prop {
        shape.path.as_ref().map_or(Prop::SAME, |path| self.path(path, false))
    }

    fn path(&mut self, path: &Path, is_inverse: bool) -> Prop {
        let mut parts: Vec<_> = match path {
            Path::Predicate(predicate) => vec![self.step(predicate)],
            Path::Inverse(inner) => return self.path(inner, !is_inverse),
            Path::Sequence(parts) | Path::Alternative(parts) => {
                parts.iter().map(|it| self.path(it, is_inverse)).collect()
            }
            Path::ZeroOrMore(inner) | Path::OneOrMore(inner) | Path::ZeroOrOne(inner) => {
                vec![self.path(inner, is_inverse)]
            }
        };
        let exprs = &mut self.common.exprs;
        match path {
            Path::Predicate(_) | Path::Inverse(_) if is_inverse => exprs.swap(parts[0]),
            Path::Predicate(_) | Path::Inverse(_) => parts[0],
            Path::Sequence(_) => {
                if !is_inverse {
                    parts.reverse();
                }
                let then = |rest, first| exprs.add(Expr::Then(first, rest));
                parts.into_iter().reduce(then).unwrap_or(Prop::SAME)
            }
            Path::Alternative(_) => exprs.or(parts),
            Path::ZeroOrOne(_) => exprs.or([Prop::SAME, parts[0]]),
            Path::ZeroOrMore(_) => exprs.add(Expr::Star(parts[0])),
            Path::OneOrMore(_) => {
                let more = exprs.add(Expr::Star(parts[0]));
                exprs.add(Expr::Then(parts[0], more))
            }
        }
    }

    /// The triples of a predicate, with those of the document's own revision of the ontology.
    fn step(&mut self, predicate: &NamedNode) -> Prop {
        let exprs = &mut self.common.exprs;
        let has_more = *predicate == rdfs::SUB_CLASS_OF && !self.document.ontology.is_empty();
        let more = has_more.then(|| exprs.add(Expr::Subclass(Some(self.side))));
        let edge = exprs.edge(predicate.clone());
        exprs.or([edge].into_iter().chain(more))
    }
}

/// Every node conforms to a deactivated shape.
fn components(shape: &Shape) -> impl Iterator<Item = &Component> {
    shape.constraints.iter().filter(|_| !shape.deactivated).map(|it| &it.component)
}

/// The constraints that judge the values together and mention no shape.
fn about_all_values(exprs: &mut Exprs, path: Prop, component: &Component, other: Prop) -> Prop {
    match component {
        Component::MinCount(least) => at_least(exprs, *least, path, Prop::TRUE),
        Component::MaxCount(most) => at_most(exprs, *most, path, Prop::TRUE),
        // A blank node of the shapes is none of the data.
        Component::HasValue(term) if term.is_blank_node() => Prop::FALSE,
        Component::HasValue(term) => {
            let name = exprs.among([term.clone()]);
            exprs.reach(path, name)
        }
        Component::UniqueLang => !exprs.add(Expr::Clash(path)),
        Component::Disjoint(_) => !exprs.at_least(1, other, path),
        Component::Equals(_) => {
            let strays = [exprs.at_least(1, path, !other), exprs.at_least(1, other, !path)];
            !exprs.or(strays)
        }
        Component::LessThan(_) | Component::LessThanOrEquals(_) => {
            let disorder = |is_strict| Expr::Disorder { lower: path, upper: other, is_strict };
            let both = [false, true].map(|is_strict| exprs.add(disorder(is_strict)));
            !both[usize::from(matches!(component, Component::LessThan(_)))]
        }
        _ => unreachable!("the component judges each value, or mentions a shape"),
    }
}

fn at_least(exprs: &mut Exprs, least: u64, path: Prop, counted: Prop) -> Prop {
    if least == 1 { exprs.reach(path, counted) } else { exprs.at_least(least, path, counted) }
}

/// No graph has more than `u64::MAX` nodes.
fn at_most(exprs: &mut Exprs, most: u64, path: Prop, counted: Prop) -> Prop {
    most.checked_add(1).map_or(Prop::TRUE, |too_many| !at_least(exprs, too_many, path, counted))
}

/// A path of no steps matches every node of the graph, and so those of the ontology.
fn may_see_subclasses(opaque: &Opaque, path: Option<&Path>) -> bool {
    let OpaqueKind::Sparql(sparql) = &opaque.kind else { return true };
    let mut predicates = path.into_iter().flat_map(Path::predicates).chain(&sparql.predicates);
    sparql.has_open_predicate
        || predicates.any(|it| *it == rdfs::SUB_CLASS_OF)
        || [")*", ")?"].iter().any(|repeat| sparql.query.to_string().contains(repeat))
}
