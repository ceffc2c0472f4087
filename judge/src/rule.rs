//! The rules that a trace can break. `docs/rules.md` describes each.

macro_rules! rules {
    ($($variant:ident = $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Rule {
            $($variant,)*
        }

        impl Rule {
            pub(crate) fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }

        /// The name of every rule that the judge applies.
        pub const RULES: &[&str] = &[$($name,)*];
    };
}

rules! {
    Init = "t-init",
    Lpx = "t-lpx",
    LpxMax = "t-lpx-max",
    HsPrepare = "t-hs-prepare",
    HsZero = "t-hs-zero",
    HsTrail = "t-hs-trail",
    HsExit = "t-hs-exit",
    Eot = "t-eot",
    ClkPrepare = "t-clk-prepare",
    ClkZero = "t-clk-zero",
    ClkPre = "t-clk-pre",
    ClkPost = "t-clk-post",
    ClkTrail = "t-clk-trail",
    SetupHold = "setup-hold",
    Wakeup = "t-wakeup",
    TaGo = "t-ta-go",
    TaSure = "t-ta-sure",
    TaGet = "t-ta-get",
    LaneRate = "lane-rate",
    ClockLevel = "clock-level",
    ContinuousClock = "continuous-clock",
    Contention = "contention",
    LpSequence = "lp-sequence",
    EscapeCommand = "escape-command",
    Turnaround = "turnaround",
    BusForced = "bus-forced",
    Ulps = "ulps",
    UlpsLanes = "ulps-lanes",
    NotJudged = "not-judged",
    SyncByte = "sync-byte",
    FirstBit = "first-bit",
    LastBit = "last-bit",
    LaneCount = "lane-count",
    LaneAlignment = "lane-alignment",
    Ecc = "ecc",
    Crc = "crc",
    PacketLength = "packet-length",
    DataType = "data-type",
    VirtualChannel = "virtual-channel",
    Eotp = "eotp",
    ReadLost = "read-lost",
    LinkMode = "link-mode",
    VideoSpeed = "video-speed",
    SyncOrder = "sync-order",
    LinePeriod = "line-period",
    FramePause = "frame-pause",
    PixelFormat = "pixel-format",
    PixelCount = "pixel-count",
    LineCount = "line-count",
    Porch = "porch",
    HPorch = "hporch",
    PanelSize = "panel-size",
    ResetPulse = "reset-pulse",
    ResetWait = "reset-wait",
    SleepWait = "sleep-wait",
    BankSelect = "bank-select",
    BankOpen = "bank-open",
    CommandSpeed = "command-speed",
    LineRegister = "line-register",
    LineClocks = "line-clocks",
    Colmod = "colmod",
    EotEn = "eot-en",
    PixelLane = "pixel-lane",
    Window = "window",
    MemoryAsleep = "memory-asleep",
    Tearing = "tearing",
    Asleep = "asleep",
    DisplayOff = "display-off",
    NoVideo = "no-video",
    SupplyOrder = "supply-order",
    SupplyGap = "supply-gap",
    Unpowered = "unpowered",
    PowerOff = "power-off",
    Backlight = "backlight",
    Reply = "reply",
    ErrorReport = "error-report",
    TraceCut = "trace-cut",
    BusRate = "bus-rate",
    BusPulse = "bus-pulse",
    BusSelect = "bus-select",
    BusFraming = "bus-framing",
    I2cNack = "i2c-nack",
    PixelClock = "pixel-clock",
    LineTime = "line-time",
    SyncGap = "sync-gap",
    Polarity = "polarity",
    InputMode = "input-mode",
    TimingCode = "timing-code",
    FieldOrder = "field-order",
    LvdsSkew = "lvds-skew",
    Resolution = "resolution",
    OtpWrite = "otp-write",
}
