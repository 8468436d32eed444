using System.Collections.Immutable;

namespace EmCluster.Inversion.Forward;

/// <summary>The wavenumbers at which the earth is sampled, relative to a reading's offsets.</summary>
/// <param name="Bandwidth">That of the filter; the samples are π over this apart in ln λ.</param>
/// <param name="Least">The first wavenumber times the greatest offset.</param>
/// <param name="Tail">How far in ln λ the samples go on past the filter's edge.</param>
internal sealed record WavenumberGrid(int Bandwidth, double Least, double Tail)
{
    /// <summary>Ever finer grids. A model found on one is checked on the next.</summary>
    public static ImmutableArray<WavenumberGrid> Ladder { get; } =
        [new(20, 2e-2, 2.3), new(28, 3e-4, 3.1), new(40, 1e-5, 3.7), new(52, 3e-7, 3.7)];
}
