//! Each rule has a trace that breaks it.

use crate::host::*;
use crate::packets::*;
use panelgate_judge::{Fault, Lane, RULES, Verdict};
use panelgate_panel::{Mode, PixelFormat};
use std::collections::BTreeSet;

/// Every rule that the trace breaks, as [`rules`] spells them, with the one that it is for first.
pub type Case = (&'static str, Verdict);

fn bent(bend: impl FnOnce(&mut Host)) -> Verdict {
    Host::generic().with(bend).run()
}

fn extra(extra: impl FnOnce(&mut Host)) -> Verdict {
    Host::generic().run_after(extra)
}

/// One burst with edited bits, before good video.
fn edited(edit: fn(usize, &mut Vec<bool>)) -> Verdict {
    extra(|host| {
        host.edit_bits = edit;
        host.send(&long(0x09, &[1, 2]));
        host.edit_bits = |_, _| ();
    })
}

fn pulses(edit: fn(&mut Lines)) -> Verdict {
    bent(|host| (host.panel.link.mode, host.edit_lines) = (Mode::SyncPulse, edit))
}

fn times() -> Vec<Case> {
    vec![
        ("t-init", bent(|host| host.reset_wait = 99.9e3)),
        ("t-lpx", bent(|host| host.lpx = 49.9)),
        ("t-lpx", bent(|host| host.escape_state = 49.9)),
        ("t-lpx-max?", Host::st7701s().with(|host| host.escape_state = 75.1).run()),
        ("t-hs-prepare", bent(|host| host.hs_prepare -= 0.1)),
        ("t-hs-prepare", bent(|host| host.hs_prepare = 85.1 + 6.0 * host.ui)),
        ("t-hs-zero", bent(|host| host.hs_zero -= 2.0 * host.ui)),
        ("t-hs-trail", bent(|host| host.hs_trail -= 0.1)),
        ("t-hs-exit", Host::generic().with(|host| host.rest = 99.9).run_after(|host| host.send(&dcs(&[0])))),
        (
            "t-hs-exit",
            Host::generic()
                .with(|host| (host.rest, host.panel.link.continuous_clock) = (99.9, true))
                .run_after(|host| host.send(&dcs(&[0]))),
        ),
        ("t-eot", bent(|host| host.hs_trail = 105.1 + 12.0 * host.ui)),
        ("t-eot", bent(|host| host.release = 45.1 + 8.0 * host.ui)),
        ("t-eot", bent(|host| host.clk_trail = 105.1 + 12.0 * host.ui)),
        ("t-clk-prepare", bent(|host| host.clk_prepare = 37.9)),
        ("t-clk-prepare", bent(|host| host.clk_prepare = 95.1)),
        ("t-clk-zero", bent(|host| host.clk_zero = 299.9)),
        ("t-clk-pre", bent(|host| host.clk_pre -= 0.1)),
        ("t-clk-pre", bent(|host| host.clk_pre = -120.0)),
        ("t-clk-post", bent(|host| host.clk_post -= 2.0 * host.ui)),
        ("t-clk-post", bent(|host| host.clk_post = -66.0)),
        ("t-clk-trail", bent(|host| host.clk_trail = 59.9)),
        ("setup-hold", bent(|host| host.setup = 0.14)),
        ("setup-hold", bent(|host| host.setup = 0.86)),
        ("setup-hold", bent(|host| host.setup = 0.0)),
    ]
}

fn lanes() -> Vec<Case> {
    let clock_alone = |host: &mut Host, state, after| {
        host.start_clock();
        host.stop_clock();
        host.set(host.now + after, CLOCK, state);
        host.now += 200.0;
    };
    vec![
        ("lane-rate", Host::st7701s().at_rate(501.0).run()),
        ("lane-rate", Host::nv3051f1().at_rate(79.9).run()),
        (
            "lane-rate",
            extra(|host| {
                host.start_clock();
                host.set(host.now + 0.5, CLOCK, hs(false));
                host.set(host.now + 1.0, CLOCK, hs(true));
                host.stop_clock();
                host.now += 200.0;
            }),
        ),
        ("clock-level t-clk-trail", extra(|host| clock_alone(host, hs(true), -50.0))),
        (
            "continuous-clock",
            Host::generic().boot().video(2).with(|host| host.panel.link.continuous_clock = true).verdict(),
        ),
        ("contention", extra(|host| host.drive(1, &[Lane { hs: Some(true), ..Lane::STOP }, Lane::STOP]))),
        ("lp-sequence", extra(|host| host.drive(1, &[LP00, Lane::STOP]))),
        ("lp-sequence", extra(|host| host.drive(CLOCK, &[LP01, Lane::STOP]))),
        ("lp-sequence", extra(|host| host.escape(0, LPDT, [true; 3].into_iter()))),
        ("escape-command", extra(|host| host.escape(0, "10011111", bits(&[])))),
        ("escape-command", extra(|host| host.escape(1, LPDT, bits(&EOTP)))),
        ("not-judged?", extra(|host| host.escape(0, "01100010", bits(&[])))),
        ("not-judged?", Host::st7701s().run_after(|host| drop(host.read(0x70, 1)))),
        ("sync-byte", edited(|_, bits| bits[6] = true)),
        ("sync-byte t-eot", edited(|_, bits| bits.fill(false))),
        ("first-bit", edited(|_, bits| bits.insert(0, false))),
        ("last-bit", edited(|_, bits| *bits.last_mut().unwrap() ^= true)),
        ("lane-count", edited(|lane, bits| bits.retain(|_| lane == 0))),
        ("lane-count", Host::st7701s().with(|host| host.panel.link.lanes = 4).run()),
        ("lane-count", extra(|host| host.drive(3, &[LP01, LP00, hs(false), Lane::STOP]))),
        ("lane-alignment", edited(|lane, bits| drop(bits.splice(..0, vec![false; 8 * lane])))),
        ("lane-alignment", edited(|lane, bits| drop(bits.drain(8..8 + 16 * lane)))),
        ("lane-alignment", edited(|lane, bits| drop(bits.drain(8..16 - 8 * lane)))),
    ]
}

fn packets() -> Vec<Case> {
    let sent = |bytes: &str| extra(|host| host.low_power(&hex(bytes)));
    vec![
        ("ecc", sent("05 11 00 37")),
        ("ecc", sent("05 28 03 06 05 28 00 06")),
        ("crc", sent("39 01 00 15 10 06 1E")),
        ("crc no-video", bent(|host| host.edit_lines = |lines| lines[3][1][9] ^= 1)),
        ("packet-length", sent("39 01 00 15 01 0E")),
        ("packet-length", sent("05 11 00 36 00")),
        ("data-type", extra(|host| host.send(&long(0x0D, &[1, 2, 3])))),
        ("virtual-channel", Host::st7701s().run_after(|host| host.send(&short(0x45, 0x28, 0)))),
        ("eotp", extra(|host| host.burst(&dcs(&[0])))),
        ("eotp", extra(|host| host.send(&EOTP))),
        ("eotp", extra(|host| host.burst(&short(0x08, 0, 0)))),
        ("eotp", Host::generic().boot().video(2).with(|host| host.panel.link.eotp = false).verdict()),
    ]
}

fn video() -> Vec<Case> {
    let lines = |edit| bent(|host| host.edit_lines = edit);
    let format = |host: Host, format| host.with(|host| host.panel.link.pixel_format = format);
    vec![
        ("video-speed", extra(|host| host.low_power(&short(0x01, 0, 0)))),
        ("sync-order", pulses(|lines| lines[0].truncate(1))),
        ("sync-order", pulses(|lines| lines[0].push(short(0x31, 0, 0)))),
        ("sync-order", pulses(|lines| lines[3].swap(2, 3))),
        ("sync-order", pulses(|lines| lines[1][0] = short(0x21, 0, 0))),
        ("sync-order", pulses(|lines| lines[7][0] = short(0x11, 0, 0))),
        ("line-period", lines(|lines| lines[6].clear())),
        ("frame-pause?", lines(|lines| lines[7].clear())),
        ("line-period", lines(|lines| lines[3].insert(0, long(0x09, &[])))),
        ("pixel-format no-video", format(Host::nv3051f1(), PixelFormat::Rgb666Packed).run()),
        ("pixel-format no-video", format(Host::generic().boot().video(2), PixelFormat::Rgb666).verdict()),
        ("pixel-count no-video", lines(|lines| lines[3][1] = long(0x3E, &[1; 51]))),
        ("pixel-count no-video", lines(|lines| lines[3][1] = long(0x3E, &[1; 55]))),
        ("pixel-count no-video", lines(|lines| lines[3][1] = long(0x3E, &[1; 57]))),
        ("line-count no-video", lines(|lines| lines[5].truncate(1))),
        ("line-count no-video", lines(|lines| lines[6] = lines[5].clone())),
        ("line-count no-video", lines(|lines| lines.swap(5, 6))),
        ("porch", Host::st7701s().with(|host| host.panel.timing.vfront_porch = 1).run()),
        ("porch", Host::st7701s().with(|host| host.panel.timing.vback_porch = 0).run()),
        (
            "porch",
            Host::st7701s()
                .with(|host| (host.panel.link.mode, host.panel.timing.vsync_len) = (Mode::SyncPulse, 255))
                .run(),
        ),
        ("panel-size no-video", bent(|host| host.panel.timing.hactive = 15)),
    ]
}

fn panels() -> Vec<Case> {
    let (st, nv) = (Host::st7701s, Host::nv3051f1);
    let script = |host: Host, script: &str| host.with(|host| host.script = script.into()).run();
    vec![
        ("reset-pulse", bent(|host| host.reset_low = 9.9e3)),
        ("reset-pulse", nv().with(|host| host.now = 1e9).with(Host::run_script).video(2).verdict()),
        ("reset-wait", st().with(|host| host.reset_wait = 119e6).run()),
        ("reset-wait", nv().with(|host| host.reset_wait = 4.9e6).run()),
        ("reset-wait?", nv().with(|host| host.reset_wait = 20e6).run()),
        ("reset-wait", nv().then("01\ndelay 119\n11\ndelay 5\n29").run()),
        ("reset-wait?", script(st(), &format!("01\ndelay 5\n{}", st().script))),
        ("sleep-wait", script(nv(), "11\ndelay 4\n29")),
        ("sleep-wait", nv().then("delay 120\n10\ndelay 119\n11").run()),
        ("sleep-wait?", script(st(), &st().script.replace("120", "119"))),
        ("bank-select", st().then("B0 5D").run()),
        ("bank-select", st().then("FF 77 01 00 10").run()),
        ("bank-select", nv().then("FF 30\nFF 01").run()),
        ("bank-select", nv().then("FF 30\nFF 52\n36 00").run()),
        ("bank-open?", st().then("FF 77 01 00 00 11").run()),
        ("command-speed", st().run_after(|host| host.send(&dcs(&hex("FF 77 01 00 00 10"))))),
        ("line-register", script(st(), "11\ndelay 120\n29")),
        ("line-register", script(st(), &st().script.replace("00 00 10", "00 00 11"))),
        ("line-register?", nv().then("FF 30\nFF 52\nFF 01\n29 C0\n2A 04\nFF 30\nFF 52\nFF 00").run()),
        ("line-clocks?", st().then("FF 77 01 00 00 10\nC2 37 05\nFF 77 01 00 00 00").run()),
        ("colmod?", st().then("3A 55").run()),
        (
            "eot-en?",
            st().with(|host| host.panel.link.eotp = false)
                .then("FF 77 01 00 00 11\nD0 88\nFF 77 01 00 00 00")
                .run(),
        ),
        (
            "pixel-lane",
            st().with(|host| host.edit_lines = |lines| lines[3].insert(1, long(0x19, &[0]))).run(),
        ),
        ("asleep", script(Host::generic(), "29")),
        ("asleep", Host::generic().then("01").run()),
        ("asleep", Host::generic().run_after(Host::reset)),
        ("asleep bank-open?", script(nv(), "FF 30\nFF 52\nFF 01\n11\ndelay 5\n29")),
        ("display-off", script(Host::generic(), "11")),
        ("display-off", Host::generic().boot().video(2).with(|host| host.low_power(&dcs(&[0x28]))).verdict()),
        ("display-off", extra(|host| host.send(&short(0x22, 0, 0)))),
        ("no-video", Host::generic().boot().verdict()),
        ("no-video", Host::generic().boot().video(0).verdict()),
        ("no-video", Host::generic().boot().video(2).with(|host| host.now += 1e6).verdict()),
    ]
}

fn turns() -> Vec<Case> {
    let turned =
        |times| Host::generic().with(|host| host.turnaround = times).run_after(|host| drop(host.turn()));
    let faulty = |fault| {
        Host::generic()
            .boot()
            .with(|host| host.inject(fault))
            .with(|host| drop(host.turn()))
            .video(1)
            .verdict()
    };
    let rest = |lanes: &[usize], mark, during: fn(&mut Host)| {
        extra(|host| {
            host.enter_ulps(lanes);
            during(host);
            host.wake(lanes, mark);
        })
    };
    vec![
        ("t-ta-go", turned([3.99, 1.0, 5.0])),
        ("t-ta-sure", turned([4.0, 0.99, 5.0])),
        ("t-ta-sure", turned([4.0, 2.01, 5.0])),
        ("t-ta-get", turned([4.0, 2.0, 4.99])),
        ("contention", faulty(Fault::LpState { ns: 100.0 })),
        (
            "contention",
            extra(|host| {
                host.turnaround[0] = 7.0;
                host.turn();
            }),
        ),
        ("bus-forced?", faulty(Fault::Mute)),
        ("turnaround", extra(|host| host.drive(RELEASE, &[Lane::STOP, LP00]))),
        (
            "turnaround contention bus-forced?",
            extra(|host| host.drive(0, &[LP10, LP00, LP10, LP00, LP10, Lane::STOP])),
        ),
        ("lp-sequence", extra(|host| host.drive(1, &[LP10, LP00, LP10, LP00, Lane::STOP]))),
        ("lp-sequence", extra(|host| host.drive(CLOCK, &[LP10, Lane::STOP]))),
        ("read-lost?", extra(|host| host.send(&short(0x06, 0x0A, 0)))),
        ("t-wakeup", rest(&[0, 1, CLOCK], 0.999e6, |_| ())),
        ("t-wakeup ulps-lanes?", rest(&[CLOCK], 0.999e6, |_| ())),
        ("ulps-lanes?", rest(&[0, CLOCK], 1e6, |_| ())),
        ("ulps", rest(&[0, 1, CLOCK], 1e6, |host| host.drive(0, &[LP01, LP00]))),
        (
            "ulps lane-count ulps-lanes?",
            rest(&[1], 1e6, |host| {
                host.edit_bits = |lane, bits| bits.retain(|_| lane == 0);
                host.send(&dcs(&[0]));
                host.edit_bits = |_, _| ();
            }),
        ),
    ]
}

fn memory() -> Vec<Case> {
    let painted = |before: fn(&mut Host)| Host::command().boot().with(before).with(Host::paint).verdict();
    // Two lanes carry 100 bytes in a microsecond; a sync packet and a blanking packet add 10.
    let porches = |back: usize, front: usize| {
        let mut host = Host::small("nt35516", 480, 800, "11\ndelay 120\n29").boot();
        let [back, front] = [back - 10, front - 8].map(|bytes| long(0x19, &vec![0; bytes]));
        host.send(&[short(0x01, 0, 0), back, host.lines()[2][1].clone(), front, short(0x21, 0, 0)].concat());
        host.verdict()
    };
    vec![
        ("link-mode", painted(|host| host.send(&short(0x01, 0, 0)))),
        (
            "link-mode no-video",
            Host::st7701s().with(|host| host.panel.link.mode = Mode::Command).boot().verdict(),
        ),
        ("hporch no-video", porches(98, 100)),
        ("hporch no-video", porches(100, 98)),
        ("no-video", porches(100, 100)),
        ("window", painted(|host| host.window((1, 0), (0, 3)))),
        ("window no-video", painted(|host| host.window((0, 16), (0, 3)))),
        ("pixel-format", painted(|host| host.send(&dcs(&[0x3A, 0x66])))),
        (
            "memory-asleep asleep",
            Host::nt35516().with(Host::reset).with(|host| host.write_memory(&[0; 3], 3, 0.0)).verdict(),
        ),
        ("tearing?", Host::command().boot().with(|host| host.write_memory(&[0; 192], 48, 100e3)).verdict()),
        (
            "continuous-clock",
            Host::command()
                .boot()
                .with(Host::paint)
                .with(|host| host.panel.link.continuous_clock = true)
                .verdict(),
        ),
        ("bank-select? no-video", Host::nt35516().then("B1 00").boot().verdict()),
        (
            "sleep-wait asleep",
            Host::nt35516().with(|host| host.script = "11\ndelay 119\n10".into()).boot().verdict(),
        ),
    ]
}

fn power() -> Vec<Case> {
    let cold = |steps: fn(&mut Host)| {
        let mut host = Host::generic().with(|host| host.panel.power.supply_pins = true);
        host.hold_reset(LP00);
        host.with(steps).with(|host| host.hold_reset(Lane::STOP)).run()
    };
    let off = |host: Host, wait| host.power_up().boot().with(|host| host.power_down(wait)).verdict();
    vec![
        (
            "supply-order?",
            cold(|host| [(false, true), (true, true)].into_iter().for_each(|on| host.supply(on.0, on.1))),
        ),
        (
            "supply-gap",
            cold(|host| {
                (host.now, host.reset_low) = (20e3, 8.9e3);
                host.supply(true, true);
            }),
        ),
        (
            "unpowered",
            cold(|host| {
                host.drive(1, &[LP10, LP00]);
                host.supply(true, true);
            }),
        ),
        (
            "unpowered",
            cold(|host| {
                host.drive(RESET, &[Lane::STOP, LP00]);
                host.supply(true, true);
            }),
        ),
        ("power-off no-video", off(Host::st7701s(), 119e6)),
        ("power-off no-video", off(Host::nt35516().then("10"), 66e6)),
        ("backlight?", extra(|host| host.set(host.now, BACKLIGHT, Lane::STOP))),
        ("backlight?", Host::generic().with_backlight().boot().video(4).verdict()),
    ]
}

fn traces() -> Vec<Case> {
    let faulty = |fault| {
        let mut host = Host::generic().boot();
        host.inject(fault);
        host.ask(&short(0x06, 0x0A, 0));
        host.video(1).decoded().verdict
    };
    let text = Host::generic().boot().video(2).vcd();
    vec![
        ("reply", faulty(Fault::CutShort)),
        ("error-report?", faulty(Fault::Report(1))),
        ("trace-cut?", crate::traces::decoded(&text[..text.len() - 100], "").verdict),
    ]
}

#[test]
fn each_rule_has_a_trace_that_breaks_it_and_no_other() {
    let cases: Vec<_> =
        [times, lanes, packets, video, panels, turns, memory, power, traces, crate::bus_breaches::cases]
            .iter()
            .flat_map(|cases| cases())
            .collect();
    let sorted = |names: &str| names.split(' ').map(String::from).collect::<BTreeSet<_>>();
    let wrong = cases.iter().enumerate().filter(|(_, (due, verdict))| sorted(&rules(verdict)) != sorted(due));
    let wrong: Vec<_> = wrong.map(|(index, (due, verdict))| (index, due, &verdict.findings)).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
    for (due, verdict) in &cases {
        let dark = ["asleep", "display-off", "no-video"].iter().any(|rule| due.contains(rule));
        assert_eq!(verdict.picture.is_none(), dark, "{due}");
        assert!(verdict.findings.iter().all(|finding| finding.message.contains("; ")), "{due} has no remedy");
    }
    let broken: BTreeSet<_> = cases.iter().filter_map(|(due, _)| due.split([' ', '?']).next()).collect();
    assert_eq!(broken, RULES.iter().copied().collect());
}

#[test]
fn the_manual_lists_exactly_the_rules() {
    let tables =
        include_str!("../../../docs/rules.md").split("\n\n").filter(|table| table.starts_with("| Rule |"));
    let rows = tables.flat_map(str::lines).filter_map(|line| line.strip_prefix("| `")?.split('`').next());
    assert_eq!(rows.collect::<BTreeSet<_>>(), RULES.iter().copied().collect());
}

#[test]
fn a_finding_gives_the_worst_case_the_limit_its_source_and_a_count() {
    let verdict = Host::st7701s().run_after(|host| {
        for trail in [59.0, 41.0, 55.0, 60.0] {
            host.clk_trail = trail;
            host.send(&dcs(&[0]));
        }
    });
    let [finding] = &verdict.findings[..] else { panic!("{:?}", verdict.findings) };
    let start = "TCLK-TRAIL on the clock lane is 41.00 ns and must be at least 60.00 ns (ST7701S §7.5.4); \
                 lengthen HS-0 after the last clock edge (3 times; this one at 240.";
    assert!(finding.message.starts_with(start), "{finding}");
}

#[test]
fn errors_come_before_warnings() {
    let verdict = Host::st7701s().with(|host| (host.escape_state, host.clk_zero) = (80.0, 290.0)).run();
    assert_eq!(rules(&verdict), "t-clk-zero t-lpx-max?");
}
