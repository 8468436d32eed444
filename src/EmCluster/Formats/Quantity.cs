namespace EmCluster.Formats;

/// <summary>A kind of value, with the units that files give it in.</summary>
internal sealed class Quantity
{
    private readonly Dictionary<string, double> factors;

    private Quantity(params (string Names, double Factor)[] units) => factors =
        units.SelectMany(unit => unit.Names.Split(' ').Select(name => (Column.Key(name), unit.Factor))).ToDictionary();

    public static Quantity Text { get; } = new();

    /// <summary>A number that is taken as it stands, whatever unit its header states.</summary>
    public static Quantity Number { get; } = new();

    public static Quantity Length { get; } = new(
        ("m metre metres meter meters masl mamsl", 1), ("km", 1000), ("cm", 0.01), ("ft feet foot", 0.3048));

    /// <summary>In Hz. Whether "mHz" is milli or mega is settled by its case.</summary>
    public static Quantity Frequency { get; } = new(("Hz hertz 1/s", 1), ("kHz", 1000), ("mHz", 0.001));

    public static Quantity Time { get; } =
        new(("s sec secs second seconds", 1), ("ms msec", 0.001), ("min minutes", 60), ("h hours", 3600));

    /// <summary>In degrees.</summary>
    public static Quantity Angle { get; } = new(
        ("deg degs degree degrees dd degN degE WGS84", 1), ("mrad mr milliradians", 0.18 / Math.PI), ("rad radians", 180 / Math.PI));

    public static Quantity Resistivity { get; } = new(("ohm-m ohm-metres ohm-meters ohm-metre ohm-meter Ωm Om", 1), ("kohm-m kΩm", 1000));

    /// <summary>In the field unit, mV/km per nT.</summary>
    public static Quantity Impedance { get; } = new(
        ("mV/km/nT uV/m/nT µV/m/nT μV/m/nT km/s field millivolts_per_kilometer_per_nanotesla", 1),
        ("V/m/T m/s", 0.001),
        ("ohm ohms Ω V/A V/m/A/m SI", 1 / StationDraft.FieldUnit));

    public static Quantity Conductance { get; } = new(("S siemens", 1), ("kS", 1000));

    /// <summary>In nT.</summary>
    public static Quantity FluxDensity { get; } = new(("nT gamma", 1), ("pT", 0.001), ("uT µT μT", 1000), ("T", 1e9));

    public static Quantity ElectricField { get; } = new(
        ("V/m", 1), ("mV/m", 1e-3), ("uV/m µV/m μV/m mV/km", 1e-6), ("nV/m uV/km µV/km μV/km", 1e-9));

    public static Quantity MagneticField { get; } = new(
        ("A/m", 1), ("mA/m", 1e-3), ("uA/m µA/m μA/m", 1e-6), ("nT", 1e-9 / Earth.Vacuum.Mu0), ("pT", 1e-12 / Earth.Vacuum.Mu0));

    public IEnumerable<string> Units => factors.Keys;

    public static bool IsPerCent(string unit) => Column.Key(unit) is "%" or "pct" or "percent";

    /// <summary>What turns a value in this unit into ours; null if the unit is not one of this quantity's.</summary>
    public double? Factor(string unit) =>
        this == Frequency && unit.Contains("MHz", StringComparison.Ordinal) ? 1e6
        : Column.Key(unit) is var key && key.Length == 0 ? 1
        : factors.TryGetValue(key, out var factor) ? factor : null;
}
