namespace EmCluster.Lateral.Elements.Assembly;

/// <summary>What is done to the product Nᵢ(ξ) Nⱼ(η) of an unknown's shape function before it is read.</summary>
[Flags]
internal enum Operation
{
    Value = 0,
    TimesWavenumber = 1,

    /// <summary>∂/∂x at constant η.</summary>
    AlongRow = 2,

    /// <summary>∂/∂z.</summary>
    Down = 4,
}

/// <summary>One unknown read at one place.</summary>
internal readonly record struct Tap(ElementPoint At, Unknown Unknown, Operation Operation, double Weight)
{
    /// <summary>Whether the tap changes sign with the wavenumber, as the y component of E does; its field is i times its value.</summary>
    public bool IsOdd => (Unknown == Unknown.U) != ((Operation & Operation.TimesWavenumber) != 0);

    /// <summary>A's product with a step in the section, given by how far it goes along the row and how far down from there.</summary>
    public static Tap[] OfA(ElementPoint at, double along, double down, Operation also = Operation.Value) =>
        [new(at, Unknown.Across, Operation.AlongRow | also, along), new(at, Unknown.Down, Operation.Down | also, down)];

    /// <summary>The same for a scalar's gradient.</summary>
    public static Tap[] OfGradient(ElementPoint at, Unknown scalar, double along, double down) =>
        [new(at, scalar, Operation.AlongRow, along), new(at, scalar, Operation.Down, down)];

    /// <summary>The same for E, with a step along the strike too.</summary>
    public static Tap[] OfE(ElementPoint at, double along, double strike, double down) =>
    [
        .. OfA(at, along, down),
        .. OfGradient(at, Unknown.Phi, along, down),
        new(at, Unknown.U, Operation.Value, strike),
        new(at, Unknown.Phi, Operation.TimesWavenumber, strike),
    ];

    /// <summary>The product of ∇ × E with a vector.</summary>
    public static Tap[] OfCurl(ElementPoint at, double x, double y, double z) =>
    [
        new(at, Unknown.Across, Operation.AlongRow | Operation.Down, y),
        new(at, Unknown.Down, Operation.AlongRow | Operation.Down, -y),
        .. OfGradient(at, Unknown.U, z, -x - at.Slope * z),
        .. OfA(at, -z, x + at.Slope * z, Operation.TimesWavenumber),
    ];
}

/// <summary>A sum of taps that are all even or all odd. It serves as a reading and, by reciprocity, as a source.</summary>
internal sealed class Probe(Tap[] taps)
{
    /// <summary>Tells probes apart by their taps.</summary>
    public static IEqualityComparer<Probe> ByTaps { get; } = EqualityComparer<Probe>.Create(
        (a, b) => a!.Taps.AsSpan().SequenceEqual(b!.Taps), probe => HashCode.Combine(probe.Taps.Length, probe.Taps[0], probe.Taps[^1]));

    public Tap[] Taps => taps;

    public bool IsOdd { get; } = taps[0].IsOdd;
}
