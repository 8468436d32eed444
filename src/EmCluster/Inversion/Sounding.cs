using EmCluster.Inversion.Data;
using EmCluster.Layered;
using EmCluster.Surveys;

namespace EmCluster.Inversion;

/// <summary>A station made ready for inversion.</summary>
/// <param name="Station">Its name and place.</param>
/// <param name="Observations">What is to be fitted.</param>
internal sealed record Sounding(Station Station, IReadOnlyList<Observation> Observations)
{
    /// <summary>The values that were left out because no transmitter is known to model them with.</summary>
    public IReadOnlyList<SoundingValue> NearField { get; init; } = [];

    /// <summary>Every resistivity and phase that the job selects, used or not, with the errors that it is fitted with.</summary>
    public IEnumerable<ReviewedValue> Review { get; init; } = [];

    /// <summary>Why the station cannot be inverted; null if it can.</summary>
    public string? Fault { get; init; }

    /// <summary>Why a reading cannot be modelled; null if it can.</summary>
    public static string? Unsupported(Reading reading) => Unsupported(reading.Source) ?? reading.Receiver.Location switch
    {
        { Z: > 0 } => "its receiver is below the ground, which inversion does not support; if z is not a depth, add a height column",
        var at when HalfSpace.Distance(reading.Source, at.OnFlatEarth) <= reading.Receiver.Length / 2 + 1e-6 && Touches(reading) =>
            $"it lies on source {reading.Source.Name}",
        _ => null,
    };

    /// <summary>Why a source cannot be modelled; null if it can.</summary>
    public static string? Unsupported(Source source) => source switch
    {
        Cable cable when cable.Points.Any(point => point.Z > 0) => Buried(source),
        Dipole { Location.Z: > 0 } or LineSource { Location.Z: > 0 } => Buried(source),
        GroundedWire { Points: [{ Z: < 0 }, ..] or [.., { Z: < 0 }] } or ElectricDipole { Location.Z: < 0 } =>
            $"source {source.Name} has an electrode in the air",
        ElectricDipole { Dip: not 0 } => $"source {source.Name} dips into the ground, which inversion does not support",
        _ => null,
    };

    private static string Buried(Source source) => $"source {source.Name} is below the ground, which inversion does not support";

    private static bool Touches(Reading reading) => Enumerable.Range(-50, 101).Any(step =>
        HalfSpace.Distance(reading.Source, reading.Receiver.Location.OnFlatEarth + step / 50.0 * reading.Receiver.HalfWire)
            <= reading.Receiver.Length / 200 + 1e-6);
}
