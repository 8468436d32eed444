using EmCluster.Formats;

namespace EmCluster.Jobs.Readers;

/// <summary>A kind of number in a job, with the range that is physical for it.</summary>
internal sealed record Bounds(double Least, double Most, string Unit, string Example)
{
    public static Bounds Resistivity { get; } = new(1e-6, 1e12, "Ω·m", "100");

    public static Bounds Coordinate { get; } = new(-1e8, 1e8, "m", "0");

    public static Bounds Height { get; } = new(-1e7, 1e7, "m", "50");

    public static Bounds Size { get; } = new(1e-4, 1e8, "m", "100");

    public static Bounds WireLength { get; } = new(0, 1e6, "m", "50");

    public static Bounds Azimuth { get; } = new(-360, 360, "degrees", "0");

    public static Bounds Dip { get; } = new(-90, 90, "degrees", "90");

    public static Bounds Frequency { get; } = new(1e-8, 1e8, "Hz", "64");

    public static Bounds Period { get; } = new(1e-8, 1e8, "s", "100");

    public double Of(JobNode value) => value.Number(Least, Most, Unit);

    public double Required(JobNode parent, string key) => Of(parent.Required(key, Example));

    public double? Optional(JobNode parent, string key) => parent.Optional(key) is { } value ? Of(value) : null;

    public bool Holds(double value) => value >= Least && value <= Most;

    public double Required(TableReader row, Column column) => Optional(row, column) ?? row.Number(column);

    public double? Optional(TableReader row, Column column) => row.OptionalNumber(column) is not { } value ? null
        : Holds(value) ? value
        : throw row.Fault(column, $"{value:g10} is out of range", $"Give a value from {Least:g6} to {Most:g6} {Unit}");
}
