using System.Collections.Immutable;
using EmCluster.Numerics;

namespace EmCluster.Earth;

/// <summary>
/// A conductive skin over a resistive one, both without thickness, on top of the layers. Whatever is at z = 0 is on top of it.
/// </summary>
public sealed record ThinSheet
{
    /// <summary>Conductivity × thickness of the upper skin, in S, outside the patches.</summary>
    public double Conductance { get; init => field = Require.Between(value, 0, double.MaxValue, nameof(Conductance)); }

    /// <summary>Resistivity × thickness of the lower skin, in Ω·m², outside the patches; 0 for Price's sheet.</summary>
    public double Resistance { get; init => field = Require.Between(value, 0, double.MaxValue, nameof(Resistance)); }

    /// <summary>The real thickness, in m, of the conductive skin. It changes no field, and serves to warn when it is not thin.</summary>
    public double? Thickness { get; init => field = value is { } given ? Require.PositiveFinite(given, nameof(Thickness)) : null; }

    /// <summary>Where the sheet differs; a later patch lies over an earlier one.</summary>
    public ImmutableArray<SheetPatch> Patches { get; init; } = [];
}
