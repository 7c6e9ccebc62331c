//! What a check could and could not cover.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use tenure_java::{Database, Db, File, unresolved};

use crate::{Skipped, Summary};

#[salsa::tracked(returns(copy))]
fn line_count(db: &dyn Db, file: File) -> usize {
    let text = file.text(db);
    let count = |byte| memchr::memchr_iter(byte, text.as_bytes()).count();
    let line_ends = Some(count(b'\n')).filter(|&count| count > 0).unwrap_or_else(|| count(b'\r'));
    line_ends + usize::from(!text.is_empty() && !text.ends_with(['\n', '\r']))
}

pub fn summary(db: &Database) -> Summary {
    let files = tenure_ownership::sources(db);
    let counts = db.par_map(files, |db, &file| (line_count(db, file), unresolved(db, file).count));
    let mut summary =
        Summary { files: files.len(), disciplines: tenure_ownership::disciplines(db), ..Summary::default() };
    summary.has_annotations = tenure_ownership::has_annotations(db);
    let incomplete = files.iter().zip(&counts).filter(|(_, (_, missing))| *missing > 0);
    let worst = incomplete.map(|(file, &(_, missing))| (Reverse(missing), file.path(db))).min();
    summary.most_unresolved = worst.map(|(_, path)| path.into());
    let mut packages = BTreeMap::<&str, usize>::new();
    for (&file, (lines, missing)) in files.iter().zip(counts) {
        summary.lines += lines;
        summary.unresolved += missing;
        for package in unresolved(db, file).packages.iter().filter(|package| !package.is_empty()) {
            *packages.entry(package.as_str()).or_default() += 1;
        }
        let map = file.map(db);
        summary.files_with_syntax_errors += usize::from(map.syntax_error.is_some());
        summary.skipped.extend(map.skipped.clone().map(|reason| Skipped { path: file.path(db).into(), reason }));
    }
    summary.missing_packages = packages.into_iter().map(|(package, count)| (package.to_owned(), count)).collect();
    summary.missing_packages.sort_by_key(|&(_, count)| Reverse(count));
    summary
}
