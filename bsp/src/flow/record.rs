//! Remembering a build, so that an unchanged design is not built again.

use super::layout::Layout;
use super::{Design, NEXTPNR_LOG, YOSYS_LOG};
use crate::out::OutDir;
use crate::tools::Tool;
use crate::{Board, Family, digest};
use std::fs;
use std::ops::Range;

/// Holds the seal and the layout of the last build that ran to its end.
const RECORD: &str = "build.json";

/// A hash of everything that decides the outcome of a build.
pub(super) fn inputs(design: &Design, board: &Board, seeds: &Range<u32>) -> String {
    let mut parts = vec![env!("CARGO_PKG_VERSION").to_owned(), format!("{design:?} {seeds:?}")];
    let flow = board.family().flow();
    parts.extend(flow.yosys_arguments(design));
    parts.extend(flow.nextpnr_arguments(board, seeds.start));
    parts.extend([Tool::Yosys, flow.router, flow.packer].map(|tool| tool.identity()));
    digest::of_parts(parts)
}

/// The layout that these inputs gave, if the files are still as that build left them.
pub(super) fn recall(inputs: &str, out: &OutDir) -> Option<Layout> {
    let (kept, layout): (String, _) = serde_json::from_slice(&fs::read(out.state_path(RECORD)).ok()?).ok()?;
    (kept == seal(inputs, out)).then_some(layout)
}

/// Records a build, as far as it can: the only cost of failing is to build again.
pub(super) fn keep(inputs: &str, layout: &Layout, out: &OutDir) {
    if let Ok(json) = serde_json::to_vec(&(seal(inputs, out), layout)) {
        let _ = fs::write(out.state_path(RECORD), json);
    }
}

/// A hash of the inputs together with the results now in the folder.
fn seal(inputs: &str, out: &OutDir) -> String {
    let names = Family::ALL.map(|family| family.flow().bitstream).into_iter().chain([YOSYS_LOG, NEXTPNR_LOG]);
    let results = Vec::from_iter(names.map(|name| digest::of_file(&out.path(name)).unwrap_or_default()));
    digest::of_parts(results.iter().map(String::as_str).chain([inputs]))
}
