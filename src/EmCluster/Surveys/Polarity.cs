using System.Numerics;

namespace EmCluster.Surveys;

/// <summary>What puts a station's phases in the wrong quadrants.</summary>
[Flags]
internal enum PolarityFaults
{
    None = 0,

    /// <summary>The xy phases are half a turn off, as when the Ex dipole is laid the wrong way round.</summary>
    ReversedX = 1,

    /// <summary>The yx phases are half a turn off: a reversed Ey dipole, or phases folded into the first quadrant.</summary>
    ReversedY = 2,

    /// <summary>The phases have the wrong sign, as under the time factor exp(−iωt).</summary>
    Conjugated = 4,

    /// <summary>Most phases are out of their quadrant in a way that none of the others explains, as over strong 3-D structure.</summary>
    Unexplained = 8,
}

/// <summary>Finds and mends phases in the wrong quadrant. Over ordinary ground Zxy lies in the first and Zyx in the third.</summary>
internal static class Polarity
{
    /// <summary>The stations mended, and a sentence for each kind of fault that says what was done to which.</summary>
    public static (IReadOnlyList<Station> Stations, IReadOnlyList<string> Done) Mend(IEnumerable<Station> stations)
    {
        var mended = MendAll([.. stations]);
        return ([.. mended.Select(result => result.Station)], [.. Describe(mended).Select(fault => $"{fault.Finding}; {fault.Remedy}.")]);
    }

    /// <summary>A sentence for each kind of fault that <c>Mend</c> would find.</summary>
    public static IEnumerable<string> Examine(IEnumerable<Station> stations) =>
        Describe(MendAll([.. stations])).Select(fault => $"{fault.Finding}.");

    /// <summary>The station with its reversed dipoles mended, each source's values on their own evidence, and what was wrong.</summary>
    public static (Station Station, PolarityFaults Faults) Mend(Station station)
    {
        var faults = station.Values.GroupBy(value => value.Source ?? "").ToDictionary(values => values.Key, values =>
        {
            var controlled = station.IsControlledSource || values.Key != "";
            return Judge(values, ImpedanceComponent.Xy, controlled) | Judge(values, ImpedanceComponent.Yx, controlled);
        });
        SoundingValue Turn(SoundingValue value) =>
            (faults[value.Source ?? ""] & DipoleOf(value.Component)) == 0 ? value : value with { Phase = value.Phase + 180 };
        var all = faults.Values.Aggregate(PolarityFaults.None, (sum, fault) => sum | fault);
        return (all == PolarityFaults.None ? station : station with { Values = [.. station.Values.Select(Turn)] }, all);
    }

    /// <summary>The same data under the other time factor.</summary>
    public static Station Conjugate(Station station) => station with
    {
        Values = [.. station.Values.Select(value => value with { Phase = -value.Phase })],
        Tippers = [.. station.Tippers.Select(tipper => tipper with { X = Conjugate(tipper.X), Y = Conjugate(tipper.Y) })],
    };

    /// <summary>
    /// The share of the off-diagonal phases that lie in the second or fourth quadrant, which no reversal explains, and their count.
    /// </summary>
    public static (double Share, int Count) ShareLagging(IEnumerable<Station> stations)
    {
        var phases = stations.SelectMany(station => station.Values)
            .Where(value => value is { Component: not (ImpedanceComponent.Xx or ImpedanceComponent.Yy), Phase: not null })
            .Select(value => Math.IEEERemainder(value.Phase!.Value, 180)).ToList();
        return (phases.Count(phase => phase is > -88 and < -2) / (double)Math.Max(1, phases.Count), phases.Count);
    }

    private static Complex? Conjugate(Complex? value) => value is { } known ? Complex.Conjugate(known) : null;

    private static PolarityFaults DipoleOf(ImpedanceComponent component) => component switch
    {
        ImpedanceComponent.Xx or ImpedanceComponent.Xy => PolarityFaults.ReversedX,
        ImpedanceComponent.Yx or ImpedanceComponent.Yy => PolarityFaults.ReversedY,
        _ => PolarityFaults.None,
    };

    // The time factor belongs to a whole file: a few stations of a line can have negative phases from geology alone.
    private static List<(Station Station, PolarityFaults Faults)> MendAll(List<Station> stations)
    {
        var conjugated = stations.GroupBy(station => station.FileName)
            .Where(file => ShareLagging(file) is ( >= 0.9, >= 5)).Select(file => file.Key).ToHashSet();
        return stations.ConvertAll(station => conjugated.Contains(station.FileName) && Mend(Conjugate(station)) is var (mended, faults)
            ? (mended, faults | PolarityFaults.Conjugated)
            : Mend(station));
    }

    private static PolarityFaults Judge(IEnumerable<SoundingValue> values, ImpedanceComponent component, bool controlled)
    {
        // Near a transmitter E/H can truly change sign, so only the upper half of its frequencies is evidence.
        var known =
            values.Where(value => value.Component == component && value.Phase is not null).OrderBy(value => value.Frequency).ToList();
        var toFirstQuadrant = component == ImpedanceComponent.Yx ? 180 : 0;
        var phases = known[(controlled ? known.Count / 2 : 0)..].ConvertAll(value => value.Phase!.Value + toFirstQuadrant);

        // The near field and noise take ordinary phases somewhat below zero.
        int Ordinary(double turn) => phases.Count(phase => SoundingValue.Wrap(phase + turn) is > -25 and < 88);
        return 3 * Ordinary(180) > 2 * phases.Count ? DipoleOf(component)
            : 3 * Ordinary(0) < phases.Count ? PolarityFaults.Unexplained
            : PolarityFaults.None;
    }

    private static IEnumerable<(string Finding, string Remedy)> Describe(List<(Station Station, PolarityFaults Faults)> results)
    {
        (PolarityFaults Fault, string Finding, string Remedy)[] kinds =
        [
            (PolarityFaults.Conjugated, "the phases have the wrong sign, as under exp(−iωt)", "their sign was changed"),
            (PolarityFaults.ReversedX, "the xy phases are 180° off, as from a reversed dipole", "Ex was reversed"),
            (PolarityFaults.ReversedY, "the yx phases are 180° off, as from a reversed dipole or folded phases", "Ey was reversed"),
            (PolarityFaults.Unexplained, "most phases are out of quadrant, as over 3-D structure", "their sign was not changed"),
        ];
        return
            from kind in kinds
            let stations = results.Where(result => result.Faults.HasFlag(kind.Fault)).Select(result => result.Station).ToList()
            where stations.Count > 0
            select ($"At {Station.List(stations)} {kind.Finding}", kind.Remedy);
    }
}
