//! A whole board in Verilator, serialisers and I/O cells included: its emitted Verilog, or its netlist.

mod harness;
mod subject;

pub use subject::{Emitted, PLL, Subject};

use crate::machine::{Clocks, Machine};
use crate::pins::Pins;
use crate::{Inputs, Outputs};
use libloading::Library;
use panelgate_bsp::tools::verilator::{Job, compile};
use panelgate_bsp::{Board, Family, Progress, ToolError, signals};
use panelgate_gateware::Ports;
use panelgate_panel::plan::Plan;
use std::ffi::c_void;

type New = unsafe extern "C" fn(*mut u32, *mut u32) -> *mut c_void;
type Free = unsafe extern "C" fn(*mut c_void);
type Word = unsafe extern "C" fn(*mut c_void) -> *mut u32;
type Cycle = unsafe extern "C" fn(*mut c_void, *const u64, *mut u64, *mut Pins, usize);

pub struct Verilated {
    instance: *mut c_void,
    wait_count: *mut u32,
    /// Of a netlist: the clocks after which its state repeats.
    period: Option<*mut u32>,
    /// Of a netlist: its pins, and for how many clocks they have been so.
    quiet: (Pins, u32),
    cycle: Cycle,
    free: Free,
    clocks: Clocks,
    /// Holds the code behind the pointers above.
    _library: Library,
}

impl Verilated {
    pub fn new(
        subject: &dyn Subject,
        plan: &Plan,
        board: &Board,
        ports: Ports,
        optimise: bool,
        progress: &dyn Progress,
    ) -> Result<Self, ToolError> {
        let (mut config, mut macros) = (String::from("`verilator_config\n"), String::new());
        if let Some(path) = subject.wait_count() {
            let (module, register) = path.rsplit_once('.').unwrap_or_default();
            config +=
                &format!("public_flat_rw -module \"top_{}\" -var \"{register}\"\n", module.replace('.', "_"));
            macros = format!("#define WAIT_COUNT bench.top.{path}\n").replace('.', "__DOT__");
        }
        config += "inline -module \"*\"\n";
        let shim = format!(
            "{macros}#define INPUTS {}\n#define OUTPUTS {}\n#define LATE_CLOCK {}\n#define OSCILLATOR_FS {}\n{}",
            Inputs::NAMES.len(),
            Outputs::NAMES.len(),
            plan.dsi().is_some(),
            if board.family() == Family::Ice40 { 0 } else { 10_u64.pow(15) / board.oscillator_hz },
            include_str!("shim.cpp")
        );
        let models =
            if board.family() == Family::Ice40 { include_str!("ice40.v") } else { include_str!("ecp5.v") };
        let models = format!("`define OSCILLATOR_HZ {}\n{models}", board.oscillator_hz);
        let bench = harness::bench(subject, &signals(plan, ports), ports, board);
        let mut files = vec![("bench.vlt", config), ("primitives.v", models)];
        files.extend(subject.sources());
        files.extend([("bench.sv", bench), ("shim.cpp", shim)]);
        let files = Vec::from_iter(files.iter().map(|(name, text)| (*name, &**text)));
        let path = compile(&Job { files: &files, top: "bench", optimise }, progress)?;
        // SAFETY: the library was compiled from `shim.cpp`, whose functions have these signatures.
        let load = || unsafe {
            let library = Library::new(&path)?;
            let (mut period_fs, mut delay_fs) = (0, 0);
            let instance = library.get::<New>(b"bench_new")?(&mut period_fs, &mut delay_fs);
            Ok(Self {
                instance,
                wait_count: library.get::<Word>(b"bench_wait_count")?(instance),
                period: subject
                    .wait_count()
                    .is_none()
                    .then_some(library.get::<Word>(b"bench_period")?(instance)),
                quiet: (Pins::default(), 0),
                cycle: *library.get(b"bench_cycle")?,
                free: *library.get(b"bench_free")?,
                clocks: Clocks { period_fs: period_fs.into(), delay_fs: delay_fs.into() },
                _library: library,
            })
        };
        load().map_err(|error: libloading::Error| {
            ToolError::new(
                format!("the compiled simulation does not load: {error}"),
                format!("delete {} and try again", path.display()),
            )
        })
    }
}

impl Machine for Verilated {
    fn clocks(&self) -> Clocks {
        self.clocks
    }

    fn cycle(&mut self, inputs: &Inputs, pins: &mut [Pins]) -> Outputs {
        let mut outputs = [0; Outputs::NAMES.len()];
        // SAFETY: the instance is live, and the shim was compiled for arrays of these lengths.
        unsafe {
            (self.cycle)(
                self.instance,
                inputs.words().as_ptr(),
                outputs.as_mut_ptr(),
                pins.as_mut_ptr(),
                pins.len(),
            )
        };
        if self.period.is_some() {
            let (last, clocks) = self.quiet;
            let is_quiet = pins.iter().all(|&levels| levels == last);
            self.quiet = if is_quiet { (last, clocks.saturating_add(1)) } else { (pins[0], 0) };
        }
        Outputs::from_words(outputs)
    }

    fn wait_count(&mut self) -> u32 {
        // SAFETY: it points into the live instance.
        unsafe { *self.wait_count }
    }

    fn set_wait_count(&mut self, count: u32) {
        // SAFETY: it points into the live instance.
        unsafe { *self.wait_count = count }
    }

    fn wait_period(&self) -> u32 {
        let Some(period) = self.period else { return 1 };
        // SAFETY: it points into the live instance.
        let period = unsafe { *period };
        // A state that repeats may still be sending a clock.
        if self.quiet.1 > period { period } else { 0 }
    }
}

impl Drop for Verilated {
    fn drop(&mut self) {
        // SAFETY: the instance is live and is not used again; the library is unloaded after this.
        unsafe { (self.free)(self.instance) }
    }
}
