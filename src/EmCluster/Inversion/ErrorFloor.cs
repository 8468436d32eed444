using EmCluster.Numerics;

namespace EmCluster.Inversion;

/// <summary>The least errors that data are given, each one standard deviation.</summary>
public sealed record ErrorFloor
{
    private readonly double? ofField;

    /// <summary>Of apparent resistivity, as a fraction.</summary>
    public double RhoA { get; init => field = Require.PositiveFinite(value, nameof(RhoA)); } = 0.05;

    /// <summary>Of phase, in degrees.</summary>
    public double Phase { get; init => field = Require.PositiveFinite(value, nameof(Phase)); } = 1.43;

    /// <summary>Of each part of a field, as a fraction of the length of E or H; half of <see cref="RhoA"/> unless set.</summary>
    internal double Field { get => ofField ?? RhoA / 2; init => ofField = value; }
}
