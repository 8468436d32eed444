using System.Numerics;
using EmCluster.Earth;
using EmCluster.Numerics;

namespace EmCluster.Layered;

/// <summary>A thickness of one medium; infinite for the air and the basement. A skin of a thin sheet has none.</summary>
internal readonly record struct Slab(Medium Medium, double Thickness, double Conductance = 0, double Resistance = 0);

/// <summary>The flat earth at one frequency.</summary>
internal sealed class LayerStack(EarthModel earth, double frequency)
{
    /// <summary>The air and then each layer.</summary>
    public Medium[] Media { get; } = earth.MediaAt(frequency);

    /// <summary>
    /// The angle, in radians, between the real wavenumber axis and the kernels' nearest singularity: 45° in a plain conductor,
    /// less with induced polarization, and zero with displacement currents in the air.
    /// </summary>
    public double SectorAngle => Math.PI / 2 - Constants.Max(gamma => gamma.Phase);

    /// <summary>The propagation constants that are not zero; the kernels' branch points lie at ±i times some of them.</summary>
    public IReadOnlyList<Complex> Constants => field ??=
    [
        .. Media.SelectMany(medium => new[] { medium.Gamma, Complex.Sqrt(medium.Zeta * medium.EtaVertical) })
            .Where(gamma => gamma != 0).Distinct(),
    ];

    public (double Least, double Greatest) ConstantSizes =>
        (Constants.Min(gamma => gamma.Magnitude), Constants.Max(gamma => gamma.Magnitude));

    /// <summary>The medium at a depth; on an interface, the one below.</summary>
    public Medium At(double z) => Media[Knots.Before(earth.Depths.AsSpan(), z) + 1];

    /// <summary>The slabs met on the way from one depth, which may be infinite, to another. z = 0 is on top of the sheet.</summary>
    public Slab[] Between(double fromZ, double toZ)
    {
        var (upper, lower) = (Math.Min(fromZ, toZ), Math.Max(fromZ, toZ));
        var slabs = new List<Slab>();
        for (var i = 0; i < Media.Length; i++)
        {
            var top = Math.Max(upper, i == 0 ? double.NegativeInfinity : earth.Depths[i - 1]);
            var bottom = Math.Min(lower, i == Media.Length - 1 ? double.PositiveInfinity : earth.Depths[i]);
            if (i == 1 && upper <= 0 && lower > 0 && earth.Sheet is { } sheet)
            {
                slabs.AddRange(new(Media[i], 0, Conductance: sheet.Conductance), new(Media[i], 0, Resistance: sheet.Resistance));
            }

            if (bottom > top)
            {
                slabs.Add(new(Media[i], bottom - top));
            }
        }

        if (fromZ > toZ)
        {
            slabs.Reverse();
        }

        return [.. slabs];
    }
}
