//! Describes a snapshot, and suggests the folders to bind.

use std::collections::BTreeMap;

use driftstack_api::Result;
use driftstack_proto::v1 as pb;

use super::{DiffSummary, Snapshot};
use crate::projects::content::{Counts, FileName, Files, Kind, Manifest, gate, int, paths};

/// The folder named for the kind that directly holds over half of its files, or else the deepest
/// folder that holds them all. `None` if there are no such files.
pub fn suggest(snapshot: &Snapshot, kind: Kind) -> Option<String> {
    let all: Vec<_> = paths_of(snapshot, kind).collect();
    let mut named = BTreeMap::<&str, usize>::new();
    for folder in all.iter().filter_map(|path| paths::folders_of(path).next_back()) {
        if folder.rsplit('/').nth(1).is_some_and(|name| name.eq_ignore_ascii_case(&kind.name())) {
            *named.entry(folder).or_default() += 1;
        }
    }
    let most = named.into_iter().find(|(_, count)| count * 2 > all.len()).map(|(folder, _)| folder);
    let common = paths::folders_of(all.first()?)
        .rfind(|folder| all.iter().all(|path| path.starts_with(folder)));
    most.or(common).map(str::to_owned)
}

/// `folders` are those of rules and of decoders.
pub async fn describe(
    (repository, branch): (&str, &str),
    snapshot: &Snapshot,
    folders: [Option<String>; 2],
) -> Result<(pb::GitDiscovery, Counts)> {
    let by_full_path = snapshot
        .found
        .iter()
        .map(|(path, (kind, text))| (FileName { kind: *kind, path: path.clone() }, text.clone()));
    let files: Files = by_full_path.collect();
    let analysis = gate::analyze(&files).await?;
    let listed =
        files.iter().zip(analysis.per_file).map(|((name, text), count)| pb::DiscoveredFile {
            path: name.path.clone(),
            kind: name.kind.into(),
            size: int(text.content.len()),
            count: int(count),
        });

    let mut warnings = Vec::new();
    for (kind, folder) in Kind::ALL.into_iter().zip(&folders) {
        let Some(folder) = folder else { continue };
        let outside = paths_of(snapshot, kind).filter(|path| !path.starts_with(folder)).count();
        if outside > 0 {
            let message = format!("Files of {} outside `{folder}`: {outside}.", kind.name());
            warnings.push(warning("files_outside_path", folder, message));
        }
    }
    let (counts, [rules_path, decoders_path]) = (Counts::from(analysis.counts), folders);
    let discovery = pb::GitDiscovery {
        repository: repository.to_owned(),
        branch: branch.to_owned(),
        commit_sha: snapshot.commit.clone(),
        rules_path,
        decoders_path,
        counts: Some(counts.into()),
        files: listed.collect(),
        skipped: snapshot.skipped(),
        warnings,
    };
    Ok((discovery, counts))
}

/// A file that is gone, and a new one with its content, are one that was renamed.
pub fn changes(old: &Manifest, new: &Manifest) -> Vec<pb::DiscoveryWarning> {
    let DiffSummary { added, deleted, .. } = DiffSummary::between(old, new);
    let mut gone = BTreeMap::<_, Vec<_>>::new();
    for path in deleted {
        gone.entry(old.get(&path)).or_default().push(path);
    }
    let mut warnings = Vec::new();
    for path in &added {
        warnings.push(match gone.get_mut(&new.get(path)).and_then(Vec::pop) {
            Some(was) => warning("file_renamed", path, format!("`{was}` is now `{path}`.")),
            None => warning("file_added", path, format!("`{path}` is new.")),
        });
    }
    for path in gone.values().flatten() {
        warnings.push(warning(
            "file_removed",
            path,
            format!("`{path}` is no longer a bound file."),
        ));
    }
    warnings
}

fn paths_of(snapshot: &Snapshot, wanted: Kind) -> impl Iterator<Item = &str> {
    let of_kind = snapshot.found.iter().filter(move |(_, (kind, _))| *kind == wanted);
    of_kind.map(|(path, _)| path.as_str())
}

fn warning(code: &str, path: &str, message: String) -> pb::DiscoveryWarning {
    pb::DiscoveryWarning { code: code.to_owned(), message, path: Some(path.to_owned()) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::projects::content::Text;

    #[test]
    fn the_suggestion_is_the_main_named_folder_or_else_the_deepest_common_one() {
        for (files, expected) in [
            (&["etc/rules/a.xml", "etc/rules/b.xml", "pt/rules/a.xml"][..], Some("etc/rules/")),
            (&["en/rules/a.xml", "pt/rules/a.xml"], Some("")),
            (&["rules/a.xml", "rules/aws/b.xml", "rules/aws/c.xml"], Some("rules/")),
            (&["soc/Office 365/a.xml", "soc/Office/b.xml"], Some("soc/")),
            (&[], None),
        ] {
            let found = files.iter().map(|path| (path.to_string(), (Kind::Rules, Text::new(""))));
            let snapshot = Snapshot { found: found.collect(), ..Snapshot::default() };
            assert_eq!(suggest(&snapshot, Kind::Rules).as_deref(), expected, "{files:?}");
        }
    }
}
