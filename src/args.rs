//! The command line.

use clap::{Args, Parser, Subcommand, ValueEnum};
use panelgate_bsp::Board;
use panelgate_panel::{Description, InputError};
use std::path::PathBuf;

/// From a display panel's description to a simulated picture and an FPGA bitstream.
#[derive(Parser)]
#[command(
    version,
    after_help = "Exit codes: 0 fine, 1 a broken rule or missed timing, 2 bad input, 3 a tool or device."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Common {
    /// The FPGA board: a name or a board file [default: the description's, or alchitry-cu]
    #[arg(long, global = true, value_name = "NAME|FILE")]
    pub board: Option<String>,
    /// A pin map, in place of the board's default
    #[arg(long, global = true, value_name = "FILE")]
    pub pins: Option<PathBuf>,
    /// The output folder [default: build/ and the panel's name]
    #[arg(long, global = true, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Leave the live link out of the board design
    #[arg(long, global = true)]
    pub no_live: bool,
    /// The first of the twelve seeds that a build tries
    #[arg(long, global = true, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..))]
    pub seed: u16,
    /// Print one JSON object on stdout
    #[arg(long, global = true)]
    pub json: bool,
}

impl Common {
    /// The board that the flag names, or else the description, or else the default.
    pub fn board(&self, description: Option<&Description>) -> Result<Board, InputError> {
        let own = description.and_then(|description| description.board.as_deref());
        Board::load(self.board.as_deref().or(own).unwrap_or(Board::DEFAULT))
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// List presets, controllers and boards
    List,
    /// Print a preset's description, a board's file or a pin map, to start your own from
    New {
        /// A preset's name; or a board's, alone or with -dsi, -lvds, -rgb or -mpu after it
        preset: String,
    },
    /// Print a description made from vendor scripts, device trees or driver tables
    Import(ImportArgs),
    /// Plan the link: rates, margins and findings. Needs no tools
    Check {
        /// A preset's name or a description file
        panel: String,
    },
    /// Write the board design, or the core for a design of your own
    Verilog {
        /// A preset's name or a description file
        panel: String,
        #[command(flatten)]
        core: CoreArgs,
    },
    /// Write the schematic and the tables to wire from: wiring.svg and wiring.md
    Wiring {
        /// A preset's name or a description file
        panel: String,
    },
    /// Simulate from power-up against a model of the panel, and write frame.png and report.html
    Sim {
        /// A preset's name or a description file
        panel: String,
        #[command(flatten)]
        sim: SimArgs,
        /// Keep running, with the board's serial port on a pseudo-terminal
        #[arg(long, conflicts_with_all = ["image", "vcd", "exact", "frames", "no_live"])]
        serve: bool,
    },
    /// Synthesise, place and route, check timing, and write the bitstream
    Build {
        /// A preset's name or a description file
        panel: String,
    },
    /// Check, simulate and build
    Run {
        /// A preset's name or a description file
        panel: String,
        #[command(flatten)]
        sim: SimArgs,
    },
    /// Build if needed, load the board's flash and verify it
    Flash {
        /// A preset's name or a description file
        panel: String,
        /// Print the loader's command and do not run it
        #[arg(long)]
        dry_run: bool,
    },
    /// Judge a wire trace from any DSI host, and write frame.png and init.txt
    Decode(DecodeArgs),
    #[command(flatten)]
    Live(Live),
    /// Print a shell's completions, as in: source <(panelgate completions bash)
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Subcommand)]
pub enum Live {
    /// Ask a running board how it is doing
    Status {
        /// The preset or description that it runs [default: found from the board]
        panel: Option<String>,
        /// Then forget the events
        #[arg(long)]
        clear: bool,
        #[command(flatten)]
        link: LiveArgs,
    },
    /// Send script lines to a running board's panel
    Send {
        /// If you like, the preset or .toml file that it runs; then the lines, such as "51 FF"
        #[arg(value_name = "[PANEL] LINE", required = true)]
        words: Vec<String>,
        #[command(flatten)]
        link: LiveArgs,
    },
    /// Read registers of a running board's panel, and decode them
    Read {
        /// If you like, the preset or .toml file that it runs; then the registers, in hex
        #[arg(value_name = "[PANEL] REGISTER", required = true)]
        words: Vec<String>,
        /// How many bytes [default: the register's usual length, or 1]
        #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..))]
        bytes: Option<u8>,
        #[command(flatten)]
        link: LiveArgs,
    },
    /// Put a picture on a running board's panel
    Show {
        /// If you like, the preset or .toml file that it runs; then the picture
        #[arg(value_name = "[PANEL] PICTURE")]
        words: Vec<String>,
        /// On a panel with memory, write only the picture's own area, with its top left corner here
        #[arg(long, value_name = "X,Y")]
        at: Option<String>,
        /// Go back to the test pattern
        #[arg(long)]
        pattern: bool,
        #[command(flatten)]
        link: LiveArgs,
    },
}

#[derive(Args)]
pub struct LiveArgs {
    /// The board's serial port, or that of `sim --serve` [default: the one board that is plugged in]
    #[arg(long, value_name = "DEV")]
    pub port: Option<String>,
    /// How long to wait for each answer
    #[arg(long, value_name = "SECONDS", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..=3600))]
    pub timeout: u32,
}

#[derive(Args)]
pub struct CoreArgs {
    /// Write core.v, phy.v, instance.vh and their constraints in place of the board design
    #[arg(long)]
    pub core: bool,
    /// Leave out the command port, reads and the pixel clock crossing
    #[arg(long, requires = "core")]
    pub minimal: bool,
    /// Leave out only the crossing: the pixel stream is on the core's clock
    #[arg(long, requires = "core")]
    pub no_pixel_clock: bool,
    /// Starts the name of every module
    #[arg(long, requires = "core", value_name = "NAME", default_value = "panelgate")]
    pub prefix: String,
}

#[derive(Args)]
pub struct ImportArgs {
    /// The files, such as a script and a device tree with the timing
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// The controller [default: guessed from the unlock sequence, or generic]
    #[arg(long, value_name = "NAME")]
    pub controller: Option<String>,
    /// Which of several init tables to take, by name or number
    #[arg(long, value_name = "NAME")]
    pub table: Option<String>,
    /// Which of several display modes to take, by name or number
    #[arg(long, value_name = "NAME")]
    pub mode: Option<String>,
    /// The description's name [default: that of the first file]
    #[arg(long, value_name = "NAME")]
    pub name: Option<String>,
}

#[derive(Args)]
pub struct DecodeArgs {
    /// A VCD file, or a logic analyser's capture as sigrok exports it
    pub trace: PathBuf,
    /// Apply this controller's rules too, and not only the D-PHY and DSI standards
    #[arg(long, value_name = "NAME")]
    pub controller: Option<String>,
    /// The trace's name for a signal, such as d0_lp_p=D0,d0_lp_n=D1
    #[arg(long, alias = "channels", value_name = "SIGNAL=NAME", value_delimiter = ',')]
    pub channel: Vec<String>,
}

#[derive(Args)]
pub struct SimArgs {
    /// Feed this picture to the pixel stream in place of the test pattern
    #[arg(long, value_name = "PNG")]
    pub image: Option<PathBuf>,
    /// Whole frames to simulate
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = clap::value_parser!(u32).range(1..))]
    pub frames: u32,
    /// Write the link as the panel sees it
    #[arg(long, value_name = "FILE")]
    pub vcd: Option<PathBuf>,
    /// What runs the design
    #[arg(long, value_enum, default_value_t = Engine::Verilator)]
    pub engine: Engine,
    /// Run every clock of the waits too
    #[arg(long)]
    pub exact: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Engine {
    /// The emitted Verilog of the whole board
    Verilator,
    /// The core in rust-hdl's simulator: needs no tools, and suits only small panels
    RustHdl,
    /// The whole board's gates after synthesis, as `build` makes them: slower, and for iCE40 boards only
    Netlist,
}

impl From<Engine> for panelgate_sim::Engine {
    fn from(engine: Engine) -> Self {
        match engine {
            Engine::Verilator => Self::Verilator,
            Engine::RustHdl => Self::RustHdl,
            Engine::Netlist => Self::Netlist,
        }
    }
}
