use super::packer::Packer;
use super::{Pattern, PixelPath};
use crate::testing::{plan, seeded, settle, tick};
use rand::Rng;
use rust_hdl::prelude::*;
use std::collections::BTreeSet;

/// A line's payload, built bit by bit from the colours' widths and the room that each takes.
fn payload(line: &[[u8; 3]], widths: [usize; 3], loose: bool) -> Vec<u8> {
    let mut bits = Vec::new();
    for (colour, width) in line.iter().flat_map(|pixel| pixel.iter().zip(widths)) {
        bits.extend(
            (if loose { 0 } else { 8 - width }..8).map(|bit| u8::from(bit >= 8 - width) & colour >> bit),
        );
    }
    bits.chunks(8).map(|byte| byte.iter().rev().fold(0, |all, bit| all << 1 | bit)).collect()
}

#[test]
fn the_packer_codes_every_format_for_every_number_of_lanes_under_stalls() {
    let formats = [
        ("rgb888", [8; 3], false),
        ("rgb666", [6; 3], true),
        ("rgb666-packed", [6; 3], false),
        ("rgb565", [5, 6, 5], false),
    ];
    let mut random = seeded(2);
    for (format, widths, loose) in formats {
        for (lanes, per_beat) in (1..=4).flat_map(|lanes| [(lanes, 1), (lanes, 2)]) {
            let width = random.gen_range(16..24);
            let mut plan = plan(width, lanes, format);
            plan.pixels_per_beat = per_beat as u32;
            let pixels: Vec<[u8; 3]> = (0..2 * width).map(|_| random.r#gen()).collect();
            let beats = Vec::from_iter(pixels.chunks(width as usize).flat_map(|line| line.chunks(per_beat)));
            let mut packer = Packer::new(&plan);
            let (mut next, mut seen) = (0, Vec::<u8>::new());
            for _ in 0..12 * width {
                let rgb = |index: usize| {
                    let pixel = beats.get(next).and_then(|beat| beat.get(index));
                    let [red, green, blue] = pixel.copied().unwrap_or_default();
                    u32::from_be_bytes([0, red, green, blue]).to_bits()
                };
                packer.pixels.valid.next |= next < beats.len() && random.gen_bool(0.8);
                packer.pixels.rgb.next = rgb(0);
                packer.pixels.rgb2.next = rgb(1);
                packer.pixels.last.next = (next + 1).is_multiple_of(beats.len() / 2);
                packer.words.ready.next = random.gen_bool(0.8);
                settle(&mut packer);
                if packer.words.valid.val() && packer.words.ready.val() {
                    seen.extend(&packer.words.data.val().to_u32().to_le_bytes()[..lanes as usize]);
                }
                let taken = packer.pixels.valid.val() && packer.pixels.ready.val();
                tick!(packer);
                next += usize::from(taken);
                packer.pixels.valid.next &= !taken;
            }
            let line = |line: &[[u8; 3]]| {
                let mut bytes = payload(line, widths, loose);
                bytes.resize(plan.video().unwrap().pixel_bytes.next_multiple_of(lanes) as usize, 0);
                bytes
            };
            let expected: Vec<u8> = pixels.chunks(width as usize).flat_map(line).collect();
            assert_eq!(seen, expected, "{format}, {lanes} lanes, {width} wide, {per_beat} a beat");
        }
    }
}

#[test]
fn the_pattern_has_a_border_and_shows_each_bit_of_each_colour_alone() {
    let mut plan = plan(32, 1, "rgb888");
    plan.description.timing.vactive = 24;
    let mut pattern = Pattern::new(&plan);
    pattern.pixels.ready.next = true;
    let frame: Vec<_> = (0..32 * 24)
        .map(|index| {
            tick!(pattern);
            assert_eq!(
                (pattern.pixels.first.val(), pattern.pixels.last.val()),
                (index == 0, index % 32 == 31)
            );
            pattern.pixels.rgb.val().to_u32()
        })
        .collect();
    for (index, &rgb) in frame.iter().enumerate() {
        let on_border = [0, 31].contains(&(index % 32)) || [0, 23].contains(&(index / 32));
        assert!(!on_border || rgb == 0xFF_FFFF, "pixel {index}");
    }
    let single_bits: BTreeSet<_> = frame.iter().filter(|rgb| rgb.is_power_of_two()).collect();
    assert_eq!(single_bits.len(), 24);
    let top_ramp = &frame[33..63];
    assert!(top_ramp.is_sorted_by(|a, b| a < b) && top_ramp.iter().all(|rgb| rgb & 0xFFFF == 0));
}

#[test]
fn a_path_that_runs_dry_gives_black_until_the_next_frame() {
    let mut path = PixelPath::new(&plan(16, 3, "rgb888"), crate::Ports { pixel: true, ..Default::default() });
    path.enable.next = true;
    path.payload.ready.next = true;
    for _ in 0..3 {
        tick!(path);
    }
    path.pixels.valid.next = true;
    path.pixels.first.next = true;
    path.pixels.rgb.next = 0x12_3456.into();
    for _ in 0..8 {
        tick!(path);
        assert!(path.starved.val() && path.payload.valid.val() && !path.payload.data.val().any());
    }
    path.payload.ready.next = false;
    for clock in 0..8 {
        path.frame_done.next = clock == 0;
        tick!(path);
    }
    assert!(!path.starved.val());
    assert_eq!(path.payload.data.val().to_u32(), 0x56_3412);
}
