//! Each proof about the published schemas is checked.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use shapeproof::analysis::{Analysis, Sides, diff};
use shapeproof::changes::Bump;
use shapeproof::checker::ThesisKind;
use shapeproof::prover::Settings;
use shapeproof::semantics::Semantics;
use shapeproof::shapes::{Document, LoadOptions, load};

use super::{UNCHECKED, certify, thesis};
use crate::outside::outside_data;
use crate::rewrites::rewrite;

/// The old and the new version of each pair in a folder.
fn pairs(folder: &str) -> Vec<[PathBuf; 2]> {
    let Some(folder) = outside_data(folder) else { return Vec::new() };
    let table = std::fs::read_to_string(folder.join("pairs.tsv")).unwrap();
    let rows = table.lines().skip(1).map(|row| Vec::from_iter(row.split('\t')));
    rows.map(|row| [row[1], row[2]].map(|it| folder.join(it))).collect()
}

fn read(path: &Path) -> Document {
    load(&[path.to_str().unwrap()], &LoadOptions::default()).unwrap()
}

/// The names of the proofs, by how their checks went.
#[derive(Default)]
struct Record(BTreeMap<&'static str, Vec<String>>);

impl Record {
    fn add(&mut self, kind: ThesisKind, documents: [&Document; 2]) {
        let outcome = certify(&thesis(kind, &documents, &Semantics::default()));
        let name = format!("{} {} {}", kind.command(), documents[0].name, documents[1].name);
        let outcome = outcome.unwrap_or_else(|fault| panic!("{name}: {}", fault.kind));
        println!("{name}: {outcome}");
        self.0.entry(outcome).or_default().push(name);
    }

    fn assert_all_checked(mut self) {
        println!("{:?}", BTreeMap::from_iter(self.0.iter().map(|it| (it.0, it.1.len()))));
        let unchecked = self.0.remove(UNCHECKED).unwrap_or_default();
        assert!(unchecked.is_empty(), "{unchecked:?}");
    }
}

#[test]
fn each_published_schema_is_checked_against_its_rewrite() {
    let mut record = Record::default();
    for path in BTreeSet::from_iter(pairs("real").into_iter().flatten()) {
        let document = read(&path);
        record.add(ThesisKind::Equivalent, [&document, &rewrite(&document)]);
    }
    record.assert_all_checked();
}

#[test]
fn each_proof_about_published_versions_is_checked() {
    let (mut record, settings) = (Record::default(), Settings::default());
    for paths in [pairs("real"), pairs("commits")].concat() {
        let [old, new] = &paths.map(|it| read(&it));
        for pair in [[old, new], [new, old]] {
            if Analysis::new(&pair, &settings).implies(Sides::forward(None)).holds() == Some(true) {
                record.add(ThesisKind::Implied, pair);
            }
        }
        if matches!(diff(old, new, &settings, &|_| ()).unwrap().bump(), Bump::None | Bump::Minor) {
            record.add(ThesisKind::Compatible, [old, new]);
        }
    }
    record.assert_all_checked();
}
