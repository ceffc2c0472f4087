//! The external tools: finding them, installing them on first need and running them.
//!
//! Each [`Tool`] is a pinned wheel in panelgate's cache, unless its environment variable names the
//! user's own. Nothing here goes through a shell.

pub(crate) mod cache;
mod install;
mod python;
mod run;
pub mod verilator;

pub use crate::error::ToolError;
pub use run::run;
pub(crate) use run::{failure, read_log};

use crate::Progress;
use std::env;
use std::path::{self, PathBuf};
use std::process::Command;

/// A program that panelgate runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tool {
    /// Synthesis.
    Yosys,
    /// Place and route for the iCE40.
    Nextpnr,
    /// Packs a routed iCE40 design into a bitstream.
    Icepack,
    /// Place and route for the ECP5.
    NextpnrEcp5,
    /// Packs a routed ECP5 design into a bitstream.
    Ecppack,
    /// Compiles Verilog to C++.
    Verilator,
    /// Writes a bitstream to a board.
    OpenFpgaLoader,
}

impl Tool {
    /// The program's usual name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Yosys => "yosys",
            Self::Nextpnr => "nextpnr-ice40",
            Self::Icepack => "icepack",
            Self::NextpnrEcp5 => "nextpnr-ecp5",
            Self::Ecppack => "ecppack",
            Self::Verilator => "verilator",
            Self::OpenFpgaLoader => "openFPGALoader",
        }
    }

    /// The environment variable that selects the user's own copy.
    pub fn variable(self) -> &'static str {
        match self {
            Self::Yosys => "PANELGATE_YOSYS",
            Self::Nextpnr => "PANELGATE_NEXTPNR_ICE40",
            Self::Icepack => "PANELGATE_ICEPACK",
            Self::NextpnrEcp5 => "PANELGATE_NEXTPNR_ECP5",
            Self::Ecppack => "PANELGATE_ECPPACK",
            Self::Verilator => "PANELGATE_VERILATOR",
            Self::OpenFpgaLoader => "PANELGATE_OPENFPGALOADER",
        }
    }

    /// A command that starts the tool, ready for its arguments. Installs the tool on first need.
    ///
    /// The pinned yosys, nextpnr and packers run in a WebAssembly sandbox that hides the system's
    /// temporary folder: set the command's working directory and give them relative paths.
    pub fn command(self, progress: &dyn Progress) -> Result<Command, ToolError> {
        let Some(program) = selected(self.variable()) else {
            return install::command(self, progress);
        };
        locate(&program).map(Command::new).ok_or_else(|| {
            ToolError::new(
                format!("{} names {}, which was not found", self.variable(), program.display()),
                format!("correct it, or unset it to use the {} that panelgate installs", self.name()),
            )
        })
    }

    /// Text that changes when another build of the tool is selected. Installs and runs nothing.
    pub(crate) fn identity(self) -> String {
        let Some(program) = selected(self.variable()) else {
            return install::Package::of(self).wheels.join(" ");
        };
        let file = locate(&program).and_then(|path| path.metadata().ok());
        format!("{program:?} {:?}", file.map(|file| (file.len(), file.modified().ok())))
    }

    /// What a user would type to start a native tool. Installs nothing.
    pub(crate) fn typed_name(self) -> PathBuf {
        selected(self.variable())
            .or_else(|| install::installed_program(self))
            .unwrap_or_else(|| self.name().into())
    }
}

/// The value of an environment variable that names a file or folder. Empty means unset.
fn selected(variable: &str) -> Option<PathBuf> {
    env::var_os(variable).filter(|value| !value.is_empty()).map(PathBuf::from)
}

/// The absolute path of `program`, which stays right when a tool runs in another folder.
fn locate(program: &path::Path) -> Option<PathBuf> {
    let found = if program.components().count() > 1 {
        Some(program.to_owned()).filter(|path| path.is_file())
    } else {
        env::split_paths(&env::var_os("PATH")?).map(|dir| dir.join(program)).find(|path| path.is_file())
    };
    path::absolute(found?).ok()
}
