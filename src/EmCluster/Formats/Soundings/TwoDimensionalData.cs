using System.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>What a two-dimensional program can fit of the natural field, with x along the strike.</summary>
internal enum StrikeMode
{
    /// <summary>Zxy.</summary>
    TE,

    /// <summary>Zyx, whose phase such programs fold into the first quadrant.</summary>
    TM,

    /// <summary>Hz/Hy.</summary>
    Tipper,
}

/// <summary>Adds the MT data of MARE2DEM and Occam2D to a station.</summary>
internal static class TwoDimensionalData
{
    /// <summary>Adds a value whose x axis has this azimuth; an impedance is in Ω. False if the parts do not make one.</summary>
    public static bool Add(StationDraft station, double frequency, StrikeMode mode, ValueParts parts, double azimuth)
    {
        if (mode == StrikeMode.Tipper)
        {
            var tipper = parts.Cartesian ?? FromPolar(parts);
            station.Add(new Tipper(frequency, null, tipper?.Value) { YError = tipper?.Error, Azimuth = azimuth });
            return tipper is not null;
        }

        var component = mode == StrikeMode.TE ? ImpedanceComponent.Xy : ImpedanceComponent.Yx;
        if (parts.Cartesian is var (impedance, error))
        {
            station.AddImpedance(frequency, component, Estimate.WithError(impedance.Real, impedance.Imaginary, error), 1, azimuth);
            return true;
        }

        var phase = parts.Phase?.Value - (mode == StrikeMode.TM ? 180 : 0);
        var value = new SoundingValue(frequency, component, parts.Size?.Value, phase);
        station.Add(value with { RhoAError = parts.Size?.Error, PhaseError = parts.Phase?.Error }, azimuth);
        return !parts.IsHalf;
    }

    private static (Complex Value, double? Error)? FromPolar(ValueParts parts) => (parts.Size, parts.Phase) is ({ } size, { } phase)
        ? (Complex.FromPolarCoordinates(size.Value, double.DegreesToRadians(phase.Value)),
            new[] { size.Error, size.Value * phase.Error * (Math.PI / 180) }.Max())
        : null;
}
